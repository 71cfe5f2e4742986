# basin render sample-and-hold -i yours.wav -o out.wav --set tempo=360
#
# On each beat a working memory takes a value from the Lorenz network, and holds the filter there
# until the next. For a sharper voice, add: --set tone.poles=2 --set tone.resonance=0.6
basin: 1
about: A low-pass filter whose cutoff a working memory holds from beat to beat.
inputs: [in]
controls:
  tempo: {value: 240, min: 30, max: 960, cc: 76, unit: bpm, about: new cutoffs a minute}
  depth: {value: 3, min: 0, max: 4, cc: 1, unit: octaves, about: how far the cutoff jumps}
nodes:
  beat: {plugin: oscillator, rate: tempo / 60}
  source: {plugin: lorenz, speed: tempo / 120}
  hold:
    plugin: memory
    target: source.x
    gate: beat.phase < 0.01 * tempo / 60 # for 10 ms
  tone:
    plugin: filter
    in: in
    cutoff: 1000 * 2^(depth * hold.position)
outputs:
  out: tone.out
