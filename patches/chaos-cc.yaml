# basin run chaos-cc --bpm 100, and then: jack_connect basin:midi_out SYNTH
#
# Most synths take these three controllers for brightness, resonance and modulation. With `repeat`
# the same gesture comes round every few bars, and `variation` picks another.
basin: 1
about: Three related MIDI controllers that wander with the song's tempo.
controls:
  rate: {value: 0.25, min: 0.02, max: 4, scale: log, cc: 76, about: "swells in a beat, roughly"}
  depth: {value: 1, min: 0, max: 1, cc: 77, about: how far they stray from the middle}
  rho: {value: 28, min: 1, max: 300, scale: log, about: "rests at 10, chaos at 28, cycles at 300"}
  repeat: {value: 0, labels: [never, 1 bar, 2 bars, 4 bars, 8 bars], about: when it starts again}
  variation: {value: 0, min: 0, max: 99, steps: 100, about: another number is another take}
  channel: {value: 1, min: 1, max: 16, steps: 16, about: of MIDI}
presets:
  drift: {rate: 0.05, depth: 0.5}
  riff: {rate: 1, repeat: 2, variation: 1}
nodes:
  chaos:
    plugin: lorenz
    speed: rate * bpm / 80
    rho: rho
    reset: (repeat > 0) * (bar % 2^(repeat - 1) < 0.5)
    variation: variation
sends:
  brightness: {cc: 74, value: (1 + depth * chaos.x) / 2, channel: channel}
  resonance: {cc: 71, value: (1 + depth * chaos.y) / 2, channel: channel}
  modulation: {cc: 1, value: (1 + depth * chaos.z) / 2, channel: channel}
