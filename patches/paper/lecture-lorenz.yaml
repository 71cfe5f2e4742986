# basin render paper/lecture-lorenz -d 30 -r 1000 -o lorenz.csv
#
# The last -28 is a slip, which makes this the Lorenz system at rho = 38.5, with z less 38.5 as its third state.
basin: 1
about: "Lecture, figure 10: its variant of the Lorenz attractor."
nodes:
  chaos:
    plugin: dynamics
    equations: "x' = 10*y - 10*x; y' = -x*z - y; z' = x*y - 8/3*(z + 28) - 28"
    circuit: joint
    tau: 0.1
    neurons: 2000
    units: model
    start: [1, 1, 0]
outputs:
  x: chaos.x
  y: chaos.y
  z: chaos.z
