# basin render paper/figure-4 -d 1 -r 1000 -o figure-4.csv
#
# The paper's 5 ms synapse is kept, and the value drifts with it. Compare --set line.tau=0.1.
basin: 1
about: "Eliasmith 2005, figure 4: a line attractor of 200 neurons integrates pulses."
nodes:
  line:
    plugin: integrator
    neurons: 200
    noise: 0.1
    tau: 0.005
    units: model
    in: &pulses 6 * (t > 0.1) * (t < 0.2) - 10 * (t > 0.5) * (t < 0.6)
outputs:
  u: *pulses
  x: line.out
