# basin render paper/figure-10 -d 60 -r 1000 -o figure-10.csv
basin: 1
about: "Eliasmith 2005, figure 10: the Lorenz attractor in 2000 neurons."
nodes:
  lorenz: {plugin: lorenz, neurons: 2000, noise: 0.1, tau: 0.005, units: model}
outputs:
  x: lorenz.x
  y: lorenz.y
  z: lorenz.z
