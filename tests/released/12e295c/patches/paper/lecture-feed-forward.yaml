# basin render paper/lecture-feed-forward -d 3 -r 1000 -o feed-forward.csv
basin: 1
about: "Lecture, figure 3: with no feedback, the synapse alone sets how fast x follows."
nodes:
  tau_10ms:
    plugin: dynamics
    equations: "x' = (u - x) / 0.01"
    tau: 0.01
    neurons: 1000
    units: model
    radius: [1]
    u: &input 0.8 * (t > 0.2) * (t < 1.7)
  tau_100ms:
    plugin: dynamics
    equations: "x' = (u - x) / 0.1"
    tau: 0.1
    neurons: 1000
    units: model
    radius: [1]
    u: *input
  tau_500ms:
    plugin: dynamics
    equations: "x' = (u - x) / 0.5"
    tau: 0.5
    neurons: 1000
    units: model
    radius: [1]
    u: *input
outputs:
  u: *input
  tau_10ms: tau_10ms.x
  tau_100ms: tau_100ms.x
  tau_500ms: tau_500ms.x
