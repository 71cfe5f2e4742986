# basin render noise-gate -i yours.wav -o out.wav
#
# The level in decibels is laid over the autapse's two folds, at -1.70 and -4.30. So the gate opens
# at the threshold, and does not close until the sound is well below it: it cannot chatter.
# The neuron takes some milliseconds to switch, so a clear onset holds the gate open meanwhile.
basin: 1
about: A noise gate whose hysteresis is that of a neuron that excites itself.
category: gate
inputs: [in]
controls:
  threshold: {value: -32, min: -70, max: 0, cc: 1, unit: dB, about: the mean level at which it opens}
  hysteresis: {value: 10, min: 1, max: 30, cc: 71, unit: dB, about: how much lower it closes}
  time: {value: 8, min: 4, max: 200, cc: 72, unit: ms, about: the neuron's time constant}
  attack: {value: 1, min: 0.1, max: 100, scale: log, unit: ms, index: 7, about: to open}
  release: {value: 60, min: 5, max: 2000, scale: log, unit: ms, index: 8, about: to close}
presets:
  drums: {threshold: -26, attack: 0.3, release: 120}
  voice: {threshold: -45, attack: 3, release: 300}
let:
  level_db: 8.686 * log(max(level.out, 0.000001))
  # A sine's peak is 3.9 dB above its mean.
  onset: peak.out > 10^((threshold + 6) / 20)
  open: clamp((gate.out - 11) / 98, 0, 1) # off is below 11 Hz, and on is above 109
nodes:
  level: {plugin: filter, in: abs(in), cutoff: 15}
  peak: {plugin: slew, in: abs(in), rise: 0.0001, fall: 0.01}
  gate:
    plugin: autapse
    units: model
    speed: 1000 / time
    in: -1.6967 + 2.6066 * (level_db - threshold) / hysteresis
  # Each time is three time constants.
  gain: {plugin: slew, in: "max(open, onset)", rise: attack / 3000, fall: release / 3000}
outputs:
  out: in * gain.out
