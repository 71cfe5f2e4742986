# basin render nef/addition -d 4 -r 1000 -o addition.csv
#
# Currents add, so a sum needs no neurons of its own: two wires go into one input.
basin: 1
about: Two populations feed a third, which holds their sum.
let:
  slow: 0.6 * sin(pi * t / 2)
  fast: 0.3 * sin(3 * pi * t)
nodes:
  a: {plugin: population, neurons: 100, in: slow}
  b: {plugin: population, neurons: 100, in: fast}
  sum: {plugin: population, neurons: 100, tau: 0.01, in: a.out + b.out}
outputs:
  slow: slow
  fast: fast
  out: sum.out
