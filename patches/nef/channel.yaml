# basin render nef/channel -d 4 -r 1000 -o channel.csv
#
# The first population's spikes are decoded, and the second encodes the result. The error falls as
# the neurons grow in number: try --set sender.neurons=10
basin: 1
about: One population passes a value to another.
let:
  wave: 0.9 * sin(pi * t)
nodes:
  sender: {plugin: population, neurons: 100, in: wave}
  receiver: {plugin: population, neurons: 100, tau: 0.01, in: sender.out}
outputs:
  wave: wave
  out: receiver.out
