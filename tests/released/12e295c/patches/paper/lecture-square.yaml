# basin render paper/lecture-square -d 9 -r 1000 -o square.csv
#
# Feeding f(x) + u back through a synapse gives x' = (f(x) + u - x) / tau.
# For u = 0.15 the stable fixed point is (1 - sqrt(1 - 4u)) / 2 = 0.184. For 0.5 there is none.
basin: 1
about: "Lecture, figure 2c: the feedback x^2 is stable for an input below 1/4, and latches above it."
nodes:
  tau_10ms:
    plugin: dynamics
    equations: "x' = (x^2 + u - x) / 0.01"
    tau: 0.01
    neurons: 100
    units: model
    radius: [1]
    u: &input 0.15 + 0.35 * (t > 3) * (t < 6.5)
  tau_100ms:
    plugin: dynamics
    equations: "x' = (x^2 + u - x) / 0.1"
    tau: 0.1
    neurons: 100
    units: model
    radius: [1]
    u: *input
  tau_500ms:
    plugin: dynamics
    equations: "x' = (x^2 + u - x) / 0.5"
    tau: 0.5
    neurons: 100
    units: model
    radius: [1]
    u: *input
outputs:
  u: *input
  tau_10ms: tau_10ms.x
  tau_100ms: tau_100ms.x
  tau_500ms: tau_500ms.x
