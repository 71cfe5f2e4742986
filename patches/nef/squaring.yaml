# basin render nef/squaring -d 4 -r 1000 -o squaring.csv
#
# The same spikes stand for any function of what is encoded. Only the decoders differ.
# Try --set 'value.decode=square=abs(in)'
basin: 1
about: A population computes the square of what it encodes.
let:
  wave: sin(pi * t)
nodes:
  value: {plugin: population, neurons: 100, decode: square = in^2, in: wave}
  result: {plugin: population, neurons: 100, tau: 0.01, in: value.square}
outputs:
  wave: wave
  out: result.out
