# basin render nef/two-neurons -d 2 -r 1000 -o two-neurons.csv
#
# One neuron prefers positive values and the other negative ones. Their difference follows the wave.
# To see their tuning curves: basin analyze tuning nef/two-neurons --plot curves.png
basin: 1
about: An on neuron and an off neuron encode a wave between them.
let:
  wave: sin(2 * pi * t)
nodes:
  pair: {plugin: population, neurons: 2, encoders: [1, -1], intercepts: -0.5, rates: 100, tau: 0.02, in: wave}
outputs:
  wave: wave
  out: pair.out
