# basin render chaos-filter -i yours.wav -o out.wav
#
# While the Lorenz network circles one wing of its attractor the sound is dark, and on the other it
# is bright. When it will change over cannot be foretold.
# For a sharper voice, add: --set resonance=0.6
basin: 1
about: A low-pass filter swept by chaos.
category: lowpass
inputs: [in]
controls:
  depth: {value: 2, min: 0, max: 4, cc: 1, unit: octaves, about: how far the cutoff wanders}
  speed: {value: 0.5, min: 0.02, max: 20, scale: log, index: 5, about: about 1.3 swells a second at 1}
  cutoff: {value: 800, min: 50, max: 8000, scale: log, unit: Hz, index: 6, about: the middle of the sweep}
  resonance: {value: 0, min: 0, max: 0.95, index: 7, about: it also makes the filter steeper}
  mix: {value: 1, min: 0, max: 1, index: 8, about: 0 is the dry sound}
presets:
  slow tide: {speed: 0.08, depth: 2.5, resonance: 0.3}
  bubbles: {speed: 5, cutoff: 1200, depth: 1.5, resonance: 0.85}
  shade: {depth: 1, cutoff: 3000, mix: 0.7}
let:
  hz: cutoff * 2^(depth * wander.x)
  edge: min(1, 5 * resonance) # how far two poles have taken over from one
nodes:
  wander: {plugin: lorenz, speed: speed}
  tone: {plugin: filter, in: in, cutoff: hz}
  peak: {plugin: filter, poles: 2, in: edge * in, cutoff: hz, resonance: resonance}
outputs:
  out: (1 - mix) * in + mix * ((1 - edge) * tone.out + (1 - 0.4 * resonance) * peak.out)
