# basin render paper/figure-12 -d 1.2 -r 1000 -o figure-12.csv
#
# The paper's control signal is 1 - A', and the leak is that over tau. With a control of 0 the first
# step is integrated and held. 0.3 wipes it out and low-passes the second step. The third is
# integrated again, and 0.1 wipes it out more slowly.
basin: 1
about: "Eliasmith 2005, figure 12: one population holds a value and its own feedback gain."
nodes:
  filter:
    plugin: integrator
    circuit: joint
    neurons: 2000
    noise: 0.1
    tau: 0.005
    units: model
    in: &steps 8 * (t > 0.15) * (t < 0.25) + 30 * (t > 0.45) * (t < 0.55) + 8 * (t > 0.7) * (t < 0.8)
    leak: (0.3 * (t < 0.1) + 0.3 * (t > 0.35) * (t < 0.65) + 0.1 * (t > 0.95)) / 0.005
outputs:
  u: *steps
  control: 0.3 * (t < 0.1) + 0.3 * (t > 0.35) * (t < 0.65) + 0.1 * (t > 0.95)
  x: filter.out
