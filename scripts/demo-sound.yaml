# What scripts/demo filters when it is given no file. A sawtooth has every harmonic, which shows a
# filter well.
basin: 1
about: A held A minor chord of sawtooth waves.
outputs:
  out: >
    0.3 * min(1, 10 * t, 12 - t)
    * (55 * t % 1 + 110.2 * t % 1 + 164.8 * t % 1 + 261.6 * t % 1 - 2)
