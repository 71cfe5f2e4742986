# basin render tremolo -i yours.wav -o out.wav --set rate=7
#
# The gain starts at 1 and never passes it.
basin: 1
about: A tremolo, from a spiking cyclic attractor.
inputs: [in]
controls:
  rate: {value: 5, min: 0, max: 40, cc: 76, unit: Hz, about: pulses a second}
  depth: {value: 0.7, min: 0, max: 1, cc: 1, about: how far the level dips}
nodes:
  lfo: {plugin: oscillator, rate: rate}
outputs:
  out: in * (1 - depth * (1 - lfo.x) / 2)
