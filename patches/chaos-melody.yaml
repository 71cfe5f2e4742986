# basin render chaos-melody -d 30 -o melody.mid
#
# x picks the notes, so the tune circles in one register and then leaps to the other. z gives the
# accents, and the rests. It has a small voice of its own, until you connect midi_out to a better.
basin: 1
about: A melody from the Lorenz network, as MIDI notes in a scale.
controls:
  root: {value: 60, min: 36, max: 84, steps: 49, about: "the key, as a MIDI note"}
  mode: {value: 0, labels: [minor pentatonic, major, dorian], about: the scale}
  span: {value: 14, min: 0, max: 24, cc: 1, unit: semitones, about: how far it strays each way}
  division: {value: 2, min: 1, max: 8, steps: 8, about: notes in a beat}
  length: {value: 0.6, min: 0.05, max: 0.95, cc: 72, about: the share of its step that a note lasts}
  rests: {value: 0.2, min: 0, max: 1, cc: 77, about: how many of the quiet notes are left out}
  rate: {value: 0.4, min: 0.05, max: 4, scale: log, cc: 76, about: "turns in a beat, roughly"}
  repeat: {value: 0, labels: [never, 1 bar, 2 bars, 4 bars, 8 bars], about: when it starts again}
  variation: {value: 0, min: 0, max: 99, steps: 100, about: another number is another take}
  channel: {value: 1, min: 1, max: 16, steps: 16, about: of MIDI}
  level: {value: 0.4, min: 0, max: 1, cc: 7, about: of its own voice}
presets:
  arpeggio: {division: 4, length: 0.4, rests: 0, rate: 0.8, repeat: 2, variation: 1}
  bass: {root: 40, span: 8, length: 0.8, repeat: 3, variation: 2}
  air: {root: 69, mode: 2, division: 1, length: 0.95, rate: 0.15}
let:
  tick: beat * division % 1 < length
  note: root + if(mode == 0, pentatonic.out, if(mode == 1, major.out, dorian.out))
  gate: tick * (accent.out > 0.5 * rests + 0.1)
nodes:
  chaos:
    plugin: lorenz
    speed: rate * bpm / 80
    reset: (repeat > 0) * (bar % 2^(repeat - 1) < 0.5)
    variation: variation
  pentatonic: {plugin: hold, in: span * chaos.x, gate: tick, scale: [0, 3, 5, 7, 10]}
  major: {plugin: hold, in: span * chaos.x, gate: tick, scale: [0, 2, 4, 5, 7, 9, 11]}
  dorian: {plugin: hold, in: span * chaos.x, gate: tick, scale: [0, 2, 3, 5, 7, 9, 10]}
  accent: {plugin: hold, in: (1 + chaos.z) / 2, gate: tick}
  voice: {plugin: oscillator, rate: 440 * 2^((note - 69) / 12)}
  swell: {plugin: slew, in: gate * (0.4 + 0.6 * accent.out), rise: 0.004, fall: 0.04}
sends:
  tune: {note: note, gate: gate, velocity: 0.4 + 0.6 * accent.out, channel: channel}
outputs:
  out: level * swell.out * voice.y * (1 + 0.6 * swell.out * voice.x)
