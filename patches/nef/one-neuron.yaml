# basin render nef/one-neuron -d 2 -r 1000 -o one-neuron.csv
#
# The neuron fires once its input passes -0.5, and faster as that rises. Each spike adds a bump to the
# output, which can follow only half of the wave. To see the spikes:
# basin analyze raster nef/one-neuron -d 2 --plot spikes.png
basin: 1
about: One neuron encodes a wave.
let:
  wave: cos(2 * pi * t)
nodes:
  cell: {plugin: population, neurons: 1, encoders: 1, intercepts: -0.5, rates: 100, tau: 0.02, in: wave}
outputs:
  wave: wave
  out: cell.out
