# basin render rivals -i yours.wav -o out.wav
#
# Two neurons inhibit each other, and each is the volume of one side. The winner keeps the sound,
# with a flutter, until noise lets the other take over.
basin: 1
about: Two rival neurons pull a sound between left and right.
category: spatial
inputs: [in]
controls:
  unrest: {value: 10, min: 0, max: 20, cc: 1, about: the noise that unseats the winner}
  pace: {value: 40, min: 1, max: 250, cc: 76, about: how fast the contest runs}
  mix: {value: 1, min: 0, max: 1, index: 7, about: 0 is the dry sound}
presets:
  stubborn: {unrest: 7, pace: 20}
  quarrel: {unrest: 15, pace: 150}
nodes:
  duel: {plugin: pair, units: model, w1: -0.12, w2: -0.12, in: 3, start: [26, 24], noise: unrest, speed: pace}
  # The neurons' noise would be heard as hiss.
  left_gain: {plugin: filter, poles: 2, cutoff: 40, in: "clamp(duel.x / 52, 0, 0.96)"}
  right_gain: {plugin: filter, poles: 2, cutoff: 40, in: "clamp(duel.y / 52, 0, 0.96)"}
outputs:
  left: in * (1 - mix + mix * left_gain.out)
  right: in * (1 - mix + mix * right_gain.out)
