# basin render paper/figure-10 -d 60 -r 1000 -o figure-10.csv
#
# With the 5 ms synapse about one seed in five keeps to one wing, or falls into a cycle through both.
basin: 1
about: "Eliasmith 2005, figure 10: the Lorenz attractor in 2000 neurons."
nodes:
  lorenz: {plugin: lorenz, neurons: 2000, noise: 0.1, tau: 0.005, units: model}
outputs:
  x: lorenz.x
  y: lorenz.y
  z: lorenz.z
