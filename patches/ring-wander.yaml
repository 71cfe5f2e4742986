# basin render ring-wander -i yours.wav -o out.wav
#
# The bump resists noise across its ring, but walks along it. Its cosine is the left cutoff and its
# sine the right, so the two sides roam at random.
basin: 1
about: A stereo filter that follows a bump on its random walk round a ring.
category: lowpass
inputs: [in]
controls:
  depth: {value: 2, min: 0, max: 3, cc: 1, unit: octaves, about: how far the cutoffs roam}
  unrest: {value: 55, min: 0, max: 80, cc: 76, about: the noise that moves the bump}
  speed: {value: 60, min: 1, max: 250, scale: log, index: 7, about: how fast it roams}
  cutoff: {value: 1200, min: 50, max: 8000, scale: log, unit: Hz, index: 8, about: the middle of the sweep}
  mix: {value: 1, min: 0, max: 1, index: 9, about: 0 is the dry sound}
presets:
  calm: {speed: 15, depth: 1.2, cutoff: 2500}
  restless: {speed: 200, unrest: 70, depth: 3}
nodes:
  bump: {plugin: ratering, noise: unrest, speed: speed}
  a:
    plugin: filter
    in: in
    cutoff: cutoff * 2^(depth * bump.x)
  b:
    plugin: filter
    in: in
    cutoff: cutoff * 2^(depth * bump.y)
outputs:
  left: (1 - mix) * in + mix * a.out
  right: (1 - mix) * in + mix * b.out
