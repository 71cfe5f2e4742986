# basin render nef/integrator -d 6 -r 1000 -o integrator.csv
#
# A synapse alone forgets: tau y' = x - y. Feed back x = y + tau u, and what is left is y' = u.
# To see its weights: basin analyze weights nef/integrator --sort --plot weights.png
basin: 1
about: A population that is wired to itself integrates.
let:
  push: 0.8 * (t > 0.2) * (t < 1.2) - 1.5 * (t > 2.5) * (t < 3.5) + 0.9 * (t > 4) * (t < 5)
nodes:
  memory: {plugin: population, neurons: 100, tau: 0.1, in: memory.out + 0.1 * push}
outputs:
  push: push
  out: memory.out
