# basin render paper/decision-coherence -d 1080 -r 200 -o decision-coherence.csv
#
# A trial takes 3 s, with the stimulus on for the last 2. The trials go round six coherences.
basin: 1
about: "Wang 2002: stronger evidence gives better and quicker choices."
nodes:
  network:
    plugin: decision
    coherence: 1.6 * 2^(floor(t / 3) % 6) * (floor(t / 3) % 6 > 0)
    gate: t % 3 >= 1
    reset: t % 3 < 1
    units: model
outputs:
  choice: network.choice
