# basin render chaos-filter -i yours.wav -o out.wav
#
# While the Lorenz network circles one wing of its attractor the sound is dark, and on the other it
# is bright. When it will change over cannot be foretold.
# For a sharper voice, add: --set tone.poles=2 --set tone.resonance=0.6
basin: 1
about: A low-pass filter swept by chaos.
inputs: [in]
controls:
  depth: {value: 2, min: 0, max: 4, cc: 1, unit: octaves, about: how far the cutoff wanders}
nodes:
  wander: {plugin: lorenz, speed: 0.5}
  tone:
    plugin: filter
    in: in
    cutoff: 800 * 2^(depth * wander.x)
outputs:
  out: tone.out
