# basin render paper/lecture-plus-one -d 2 -r 1000 -o plus-one.csv
#
# Feeding f(x) + u back through a synapse gives x' = (f(x) + u - x) / tau.
# An input of -1 just cancels the 1, and holds it at 0 for the first 0.2 s.
basin: 1
about: "Lecture, figure 2a: the feedback x + 1 runs up to saturation, sooner with a short tau."
nodes:
  tau_10ms:
    plugin: dynamics
    equations: "x' = (1 + u) / 0.01"
    tau: 0.01
    neurons: 100
    units: model
    radius: [1]
    u: &input -(t < 0.2)
  tau_100ms:
    plugin: dynamics
    equations: "x' = (1 + u) / 0.1"
    tau: 0.1
    neurons: 100
    units: model
    radius: [1]
    u: *input
  tau_500ms:
    plugin: dynamics
    equations: "x' = (1 + u) / 0.5"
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
