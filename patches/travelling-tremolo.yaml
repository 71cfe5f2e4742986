# basin render travelling-tremolo -i yours.wav -o out.wav
#
# Seven low-pass filters, an octave apart, cut the sound into eight bands: each is the difference
# of two neighbours, so at depth 0 they sum to the input. Each band's level follows one tap of the
# lamprey, and so a swell climbs from the bass to the treble. A negative rate sends it down.
# Dividing a tap by its own amplitude, sin(pi z), makes all bands dip equally far.
basin: 1
about: A tremolo that travels through eight bands, on a lamprey's swimming wave.
category: modulator
inputs: [in]
controls:
  rate: {value: 1.5, min: -20, max: 20, cc: 76, unit: Hz, about: waves a second}
  depth: {value: 0.9, min: 0, max: 1, cc: 1, about: how far each band dips}
presets:
  rising: {rate: 0.4, depth: 1}
  falling: {rate: -3, depth: 0.8}
nodes:
  wave: {plugin: lamprey, rate: rate}
  low1: {plugin: filter, in: in, cutoff: 100}
  low2: {plugin: filter, in: in, cutoff: 200}
  low3: {plugin: filter, in: in, cutoff: 400}
  low4: {plugin: filter, in: in, cutoff: 800}
  low5: {plugin: filter, in: in, cutoff: 1600}
  low6: {plugin: filter, in: in, cutoff: 3200}
  low7: {plugin: filter, in: in, cutoff: 6400}
outputs:
  out: >-
    low1.out * (1 - depth * (1 - wave.t1 / 0.195) / 2)
    + (low2.out - low1.out) * (1 - depth * (1 - wave.t2 / 0.556) / 2)
    + (low3.out - low2.out) * (1 - depth * (1 - wave.t3 / 0.831) / 2)
    + (low4.out - low3.out) * (1 - depth * (1 - wave.t4 / 0.981) / 2)
    + (low5.out - low4.out) * (1 - depth * (1 - wave.t5 / 0.981) / 2)
    + (low6.out - low5.out) * (1 - depth * (1 - wave.t6 / 0.831) / 2)
    + (low7.out - low6.out) * (1 - depth * (1 - wave.t7 / 0.556) / 2)
    + (in - low7.out) * (1 - depth * (1 - wave.t8 / 0.195) / 2)
