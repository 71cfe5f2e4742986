# basin render paper/figure-14 -d 1.5 -r 1000 -o figure-14.csv
basin: 1
about: "Eliasmith 2005, figure 14: a cyclic attractor doubles its speed, and slows again."
nodes:
  cycle:
    plugin: oscillator
    circuit: joint
    range: 20
    neurons: 800
    noise: 0.1
    tau: 0.005
    units: model
    rate: &rate 8 + 8 * (t > 0.5) * (t < 1)
outputs:
  rate: *rate
  x: cycle.x
  y: cycle.y
