# basin render rivals -i yours.wav -o out.wav
#
# Two neurons inhibit each other, and each is the volume of one side. The winner keeps the sound,
# with a flutter, until noise lets the other take over.
basin: 1
about: Two rival neurons pull a sound between left and right.
inputs: [in]
controls:
  unrest: {value: 10, min: 0, max: 20, cc: 1, about: the noise that unseats the winner}
  pace: {value: 40, min: 1, max: 250, cc: 76, about: how fast the contest runs}
nodes:
  duel: {plugin: pair, units: model, w1: -0.12, w2: -0.12, in: 3, start: [26, 24], noise: unrest, speed: pace}
outputs:
  left: in * clamp(duel.x / 50, 0, 1)
  right: in * clamp(duel.y / 50, 0, 1)
