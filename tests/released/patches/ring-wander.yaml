# basin render ring-wander -i yours.wav -o out.wav
#
# The bump resists noise across its ring, but walks along it. Its cosine is the left cutoff and its
# sine the right, so the two sides roam at random.
basin: 1
about: A stereo filter that follows a bump on its random walk round a ring.
inputs: [in]
controls:
  depth: {value: 2, min: 0, max: 3, cc: 1, unit: octaves, about: how far the cutoffs roam}
  unrest: {value: 55, min: 0, max: 80, cc: 76, about: the noise that moves the bump}
nodes:
  bump: {plugin: ratering, noise: unrest, speed: 60}
  a:
    plugin: filter
    in: in
    cutoff: 1200 * 2^(depth * bump.x)
  b:
    plugin: filter
    in: in
    cutoff: 1200 * 2^(depth * bump.y)
outputs:
  left: a.out
  right: b.out
