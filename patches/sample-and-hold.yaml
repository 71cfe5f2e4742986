# basin render sample-and-hold -i yours.wav -o out.wav --set tempo=360
#
# On each beat a working memory takes a value from the Lorenz network, and holds the filter there
# until the next. For a sharper voice, add: --set resonance=0.6
basin: 1
about: A low-pass filter whose cutoff a working memory holds from beat to beat.
category: lowpass
inputs: [in]
controls:
  tempo: {value: 240, min: 30, max: 960, cc: 76, unit: bpm, about: new cutoffs a minute}
  depth: {value: 3, min: 0, max: 4, cc: 1, unit: octaves, about: how far the cutoff jumps}
  sync: {value: 0, steps: 2, index: 6, about: follow the song's tempo and bars}
  division: {value: 2, min: 1, max: 8, steps: 8, index: 7, about: "with sync, new cutoffs in a beat"}
  cutoff: {value: 1000, min: 50, max: 8000, scale: log, unit: Hz, index: 8, about: the middle of the sweep}
  resonance: {value: 0, min: 0, max: 0.95, index: 9, about: it also makes the filter steeper}
  mix: {value: 1, min: 0, max: 1, index: 10, about: 0 is the dry sound}
presets:
  sixteenths: {sync: 1, division: 4, resonance: 0.7}
  slow steps: {sync: 1, division: 1, depth: 2, resonance: 0.3}
let:
  pace: if(sync, bpm * division, tempo)
  phase: if(sync, beat * division % 1, beat.phase)
  hz: cutoff * 2^(depth * hold.position)
  edge: min(1, 5 * resonance) # how far two poles have taken over from one
nodes:
  beat: {plugin: oscillator, rate: tempo / 60}
  source: {plugin: lorenz, speed: pace / 120}
  hold:
    plugin: memory
    target: source.x
    gate: phase < 0.01 * pace / 60 # for 10 ms
  tone: {plugin: filter, in: in, cutoff: hz}
  peak: {plugin: filter, poles: 2, in: edge * in, cutoff: hz, resonance: resonance}
outputs:
  out: (1 - mix) * in + mix * ((1 - edge) * tone.out + (1 - 0.4 * resonance) * peak.out)
