# basin render paper/decision-trial -d 4 -r 1000 -o decision-trial.csv
basin: 1
about: "Wang 2002: with equal evidence from 1 s to 3 s, one pool wins, and goes on firing."
nodes:
  network: {plugin: decision, gate: (t >= 1) * (t < 3), units: model}
outputs:
  a: network.a
  b: network.b
  choice: network.choice
