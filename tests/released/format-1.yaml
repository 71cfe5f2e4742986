basin: 1
about: Every key of format 1, and names that later versions use themselves.
inputs: [midi_in, uri]
controls:
  bpm: 7
  beat: {value: 0.25, min: 0, max: 1, unit: V, about: not the song's, cc: 74}
  glide: {value: 2 * 3}
nodes:
  midi:
    plugin: pair
    start: [3, 4]
    units: model
    speed: 0
  loop: {plugin: autapse, start: 5, units: model, speed: 0, in: "clamp(loop.out, 0, 1)"}
outputs:
  names: bpm + beat + 10 * glide
  node: midi.x + 10 * midi.y + 100 * loop.out
  sound: midi_in - 2 * uri
  operators: -2^2 + 2^3^2 + -7 % 3 + 6 / 4 * 2
  comparisons: (1 < 2) + 2 * (2 <= 2) + 4 * (1 > 2) + 8 * (1 >= 2) + 16 * (1 == 1) + 32 * (1 != 1)
  functions: >
    sin(pi / 2) + cos(0) + tan(pi / 4) + tanh(0) + log(exp(2)) + sqrt(9) + abs(-4) + floor(-0.5)
    + min(3, 2, 1) + max(1, 5) + clamp(9, 0, 2)
  time: t
cv: [time]
