# basin render noise-gate -i yours.wav -o out.wav
#
# The level in decibels is laid over the autapse's two folds, at -1.70 and -4.30. So the gate opens
# at the threshold, and does not close until the sound is well below it: it cannot chatter.
basin: 1
about: A noise gate whose hysteresis is that of a neuron that excites itself.
inputs: [in]
controls:
  threshold: {value: -32, min: -70, max: 0, cc: 1, unit: dB, about: the mean level at which it opens}
  hysteresis: {value: 10, min: 1, max: 30, cc: 71, unit: dB, about: how much lower it closes}
  time: {value: 8, min: 4, max: 200, cc: 72, unit: ms, about: the neuron's time constant}
let:
  level_db: 8.686 * log(max(level.out, 0.000001))
nodes:
  level: {plugin: filter, in: abs(in), cutoff: 15}
  gate:
    plugin: autapse
    units: model
    speed: 1000 / time
    in: -1.6967 + 2.6066 * (level_db - threshold) / hysteresis
outputs:
  out: in * clamp((gate.out - 11) / 98, 0, 1) # off is below 11 Hz, and on is above 109
