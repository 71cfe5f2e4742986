# basin render nystagmus -i yours.wav -o out.wav
#
# On each beat a saccade throws the filter open, and a mistuned memory lets it slip back. Every
# fourth beat looks the other way. With --set slip=0 the memory holds, and the cutoff is a staircase.
basin: 1
about: A low-pass filter that jumps and slips like an eye that cannot keep still.
inputs: [in]
controls:
  tempo: {value: 240, min: 30, max: 960, cc: 76, unit: bpm, about: saccades a minute}
  slip: {value: 0.4, min: 0, max: 1, cc: 1, about: how far the memory is out of tune}
nodes:
  bar: {plugin: oscillator, rate: tempo / 240}
  gaze:
    plugin: eye
    detune: -slip
    saccade: 30 * (bar.phase % 0.25 < 0.125) * (bar.phase < 0.7)
    back: 90 * (bar.phase > 0.75) * (bar.phase < 0.875)
  tone:
    plugin: filter
    in: in
    cutoff: 900 * 2^(3 * gaze.angle)
outputs:
  out: tone.out
