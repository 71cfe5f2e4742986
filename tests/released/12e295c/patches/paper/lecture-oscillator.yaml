# basin render paper/lecture-oscillator -d 4 -r 1000 -o oscillator.csv
#
# Nothing in the equations sets its amplitude: the neurons' errors and their limited range do.
basin: 1
about: "Lecture, figure 8: a linear oscillator at 2 Hz, started by a kick."
nodes:
  cycle:
    plugin: dynamics
    equations: "x' = -4*pi*y + 16*u; y' = 4*pi*x"
    tau: 0.1
    neurons: 500
    units: model
    radius: [1, 1]
    start: [0, 0]
    u: &input t < 0.05
outputs:
  u: *input
  x: cycle.x
  y: cycle.y
