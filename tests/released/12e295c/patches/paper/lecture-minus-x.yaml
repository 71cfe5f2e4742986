# basin render paper/lecture-minus-x -d 3 -r 1000 -o minus-x.csv
#
# Feeding f(x) + u back through a synapse gives x' = (f(x) + u - x) / tau.
basin: 1
about: "Lecture, figure 2b: the feedback -x settles at half of the input."
nodes:
  tau_10ms:
    plugin: dynamics
    equations: "x' = (u - 2*x) / 0.01"
    tau: 0.01
    neurons: 100
    units: model
    radius: [1]
    u: &input (t > 0.2) * (t < 1.7)
  tau_100ms:
    plugin: dynamics
    equations: "x' = (u - 2*x) / 0.1"
    tau: 0.1
    neurons: 100
    units: model
    radius: [1]
    u: *input
  tau_500ms:
    plugin: dynamics
    equations: "x' = (u - 2*x) / 0.5"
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
