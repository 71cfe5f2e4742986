# basin render nystagmus -i yours.wav -o out.wav
#
# On each beat a saccade throws the filter open, and a mistuned memory lets it slip back. Every
# fourth beat looks the other way. With --set slip=0 the memory holds, and the cutoff is a staircase.
# With `sync` the beats are the song's, and it looks straight ahead again at each bar line.
basin: 1
about: A low-pass filter that jumps and slips like an eye that cannot keep still.
category: lowpass
inputs: [in]
controls:
  tempo: {value: 240, min: 30, max: 960, cc: 76, unit: bpm, about: saccades a minute}
  slip: {value: 0.4, min: 0, max: 1, cc: 1, about: how far the memory is out of tune}
  sync: {value: 0, steps: 2, index: 6, about: follow the song's tempo and bars}
  cutoff: {value: 900, min: 50, max: 8000, scale: log, unit: Hz, index: 7, about: the middle of the sweep}
  depth: {value: 3, min: 0, max: 4, unit: octaves, index: 8, about: how far it opens}
  resonance: {value: 0, min: 0, max: 0.95, index: 9, about: it also makes the filter steeper}
  mix: {value: 1, min: 0, max: 1, index: 10, about: 0 is the dry sound}
presets:
  in time: {sync: 1, cutoff: 400, resonance: 0.6}
  twitch: {tempo: 720, slip: 0.9, cutoff: 500, depth: 4, resonance: 0.8}
let:
  downbeat: bar % 1 < 0.07
  hz: cutoff * 2^(depth * gaze.angle)
  edge: min(1, 5 * resonance) # how far two poles have taken over from one
nodes:
  bar: {plugin: oscillator, rate: tempo / 240}
  gaze:
    plugin: eye
    detune: -slip
    saccade: 30 * if(sync, (beat % 1 < 0.1) * (1 - downbeat), (bar.phase % 0.25 < 0.125) * (bar.phase < 0.7))
    back: 90 * (1 - sync) * (bar.phase > 0.75) * (bar.phase < 0.875)
    reset: sync * downbeat
  tone: {plugin: filter, in: in, cutoff: hz}
  peak: {plugin: filter, poles: 2, in: edge * in, cutoff: hz, resonance: resonance}
outputs:
  out: (1 - mix) * in + mix * ((1 - edge) * tone.out + (1 - 0.4 * resonance) * peak.out)
