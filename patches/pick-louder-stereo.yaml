# basin render pick-louder-stereo -i one.wav -i other.wav -o out.wav
#
# In a DAW, the track is the first sound and its side chain the second.
basin: 1
about: Picks the louder of two stereo sounds, and stays with it.
category: mixer
inputs: [left_in, right_in, sidechain_left, sidechain_right]
controls:
  round: {value: 8, min: 2, max: 600, scale: log, cc: 1, unit: s, about: how long a choice stands}
  haste: {value: 1, min: 0.25, max: 4, scale: log, cc: 74, about: how fast it thinks}
presets:
  fickle: {round: 2, haste: 4}
  loyal: {round: 600}
let:
  first: 0.9 * (0.5 + pick.fade.out)
  second: 0.9 * (0.5 - pick.fade.out)
nodes:
  pick:
    patch: pick-louder
    a: (abs(left_in) + abs(right_in)) / 2
    b: (abs(sidechain_left) + abs(sidechain_right)) / 2
    round: round
    haste: haste
outputs:
  left: first * left_in + second * sidechain_left
  right: first * right_in + second * sidechain_right
