# basin render paper/hopfield-capacity -d 16 -r 100 -o hopfield-capacity.csv
#
# Sixteen random patterns are too many for 64 neurons under Hebb's rule, but not under Storkey's.
# Each second the next is loaded with 6 bits flipped. An overlap that ends at 1 is an exact recall.
basin: 1
about: Two learning rules beyond the capacity of one (Lanine 2024, 3.3).
nodes:
  hebb:
    plugin: hopfield
    rule: hebb
    count: 16
    units: model
    cue: floor(t) % 16
    gate: t % 1 < 0.5
    corrupt: 6 / 64
    speed: 10
  storkey:
    plugin: hopfield
    rule: storkey
    count: 16
    units: model
    cue: floor(t) % 16
    gate: t % 1 < 0.5
    corrupt: 6 / 64
    speed: 10
outputs:
  hebb: hebb.overlap
  storkey: storkey.overlap
cv: [hebb, storkey]
