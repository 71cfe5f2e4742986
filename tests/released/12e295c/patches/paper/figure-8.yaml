# basin render paper/figure-8 -d 4 -r 1000 -o figure-8.csv
# basin analyze raster paper/figure-8 -d 4 --plot figure-8.png
#
# The lamprey swims at 1 Hz. Its middle segment is 200 noisy neurons, and the other 99 segments are
# equations. Neurons 0 to 99 are the left side and 100 to 199 the right: the two burst in turn.
# The outputs are the tension just ahead of the middle and just behind it.
basin: 1
about: The paper's figure 8, the two sides of a lamprey's segment bursting in turn.
nodes:
  cord: {plugin: lamprey, spiking: middle, neurons: 200, noise: 0.1, tau: 0.005, units: model, rate: 1}
outputs:
  ahead: cord.t4
  behind: cord.t5
