# basin render paper/lecture-low-pass -d 1 -r 1000 -o low-pass.csv
basin: 1
about: "Lecture, section 3.4: a low-pass of 50 ms, whether the synapse is faster or slower."
nodes:
  tau_10ms:
    plugin: dynamics
    equations: "x' = (u - x) / 0.05"
    tau: 0.01
    neurons: 200
    units: model
    radius: [1]
    u: &input 0.8 * (t > 0.1) * (t < 0.6)
  tau_100ms:
    plugin: dynamics
    equations: "x' = (u - x) / 0.05"
    tau: 0.1
    neurons: 200
    units: model
    radius: [1]
    u: *input
  tau_500ms:
    plugin: dynamics
    equations: "x' = (u - x) / 0.05"
    tau: 0.5
    neurons: 200
    units: model
    radius: [1]
    u: *input
outputs:
  u: *input
  tau_10ms: tau_10ms.x
  tau_100ms: tau_100ms.x
  tau_500ms: tau_500ms.x
