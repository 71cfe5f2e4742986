# basin render pick-louder -i left.wav -i right.wav -o out.wav
#
# It takes two mono files, or the two channels of one.
# Both sounds play until the network has made up its mind. Then only the louder does, and it keeps
# its place when the other overtakes it. Every `round` seconds the question is put again.
basin: 1
about: Picks the louder of two sounds, and stays with it.
category: mixer
inputs: [a, b]
controls:
  round: {value: 8, min: 2, max: 600, cc: 1, unit: s, about: how long a choice stands}
  haste: {value: 1, min: 0.25, max: 4, cc: 74, about: how fast it thinks}
presets:
  fickle: {round: 2, haste: 4}
  loyal: {round: 600}
let:
  lead: level_a.out - level_b.out
  both: abs(level_a.out) + abs(level_b.out)
nodes:
  level_a: {plugin: filter, in: abs(a), cutoff: 5}
  level_b: {plugin: filter, in: abs(b), cutoff: 5}
  judge:
    plugin: decision
    # Much more than 50 could overturn a choice.
    coherence: 45 * tanh(3 * lead / (both + 0.001))
    gate: level_a.out + level_b.out > 0.001
    reset: t % round < 0.01
    speed: haste
  fade: {plugin: filter, in: 0.5 * judge.choice, cutoff: 8}
outputs:
  out: 0.9 * ((0.5 + fade.out) * a + (0.5 - fade.out) * b)
