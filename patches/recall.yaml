# basin render recall -d 16 -o recall.wav
#
# Four waveforms are stored in a Hopfield network. Each note starts as one of them with many bits
# flipped, which buzzes, and clears as the network mends it. Left and right are damaged differently.
# With --set damage=0.5 nothing of the cue is left, and a note may fall into any of them.
basin: 1
about: A scrambled timbre falls back into a stored waveform.
category: generator
controls:
  damage: {value: 0.25, min: 0, max: 0.5, cc: 1, about: the share of bits flipped}
  healing: {value: 0.9, min: 0.1, max: 10, cc: 2, about: sweeps of the neurons a second}
  pitch: {value: 82.4, min: 30, max: 500, cc: 3, unit: Hz, about: of the lowest note}
  brightness: {value: 3000, min: 200, max: 10000, cc: 74, unit: Hz, about: the filter's cutoff}
  level: {value: 0.7, min: 0, max: 1, index: 8, about: its volume}
presets:
  amnesia: {damage: 0.5, healing: 0.4}
  pluck: {damage: 0.35, healing: 8, pitch: 165}
let:
  phrase: floor(t / 2)
  interval: 1 + phrase % 3 / 4
nodes:
  a:
    plugin: hopfield
    rule: storkey
    patterns:
      - XXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXX................................ # a square
      - XXXXXXXXXXXX...........XXXXXXX..............XXXXXXXXXXX.......XX # strong in the third harmonic
      - XXXXXXXXXXXXXXXXXX..........XXXX....XXXXXXXXXX.................. # in the second and fifth
      - XX...XX...XXX..XXXX...XXXX....XXXXX....XXXXXXXX.............XXXX # a falling chirp
    cue: phrase % 4
    gate: t % 2 < 1
    corrupt: damage
    speed: healing
    pitch: pitch * interval
  b:
    plugin: hopfield
    rule: storkey
    patterns:
      - XXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXX................................
      - XXXXXXXXXXXX...........XXXXXXX..............XXXXXXXXXXX.......XX
      - XXXXXXXXXXXXXXXXXX..........XXXX....XXXXXXXXXX..................
      - XX...XX...XXX..XXXX...XXXX....XXXXX....XXXXXXXX.............XXXX
    cue: phrase % 4
    gate: t % 2 < 1
    corrupt: damage
    speed: healing
    pitch: 1.003 * pitch * interval
  soft_a: {plugin: filter, poles: 2, in: a.out, cutoff: brightness}
  soft_b: {plugin: filter, poles: 2, in: b.out, cutoff: brightness}
outputs:
  left: level * soft_a.out
  right: level * soft_b.out
