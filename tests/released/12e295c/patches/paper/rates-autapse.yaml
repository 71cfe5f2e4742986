# basin render paper/rates-autapse -d 6 -r 1000 -o rates-autapse.csv
#
# Without noise 59 Hz falls, 61 rises and 60 stays. The faintest noise drives the neuron from 60, but
# even strong noise leaves it at the two stable points.
basin: 1
about: "Lanine 2024, figures 1.2 and 1.3: the autapse from three starts, and under noise."
nodes:
  a: {plugin: autapse, units: model, start: [59]}
  b: {plugin: autapse, units: model, start: [60]}
  c: {plugin: autapse, units: model, start: [61]}
  d: {plugin: autapse, units: model, start: [60], noise: 0.01}
  e: {plugin: autapse, units: model, start: [60], noise: 5}
outputs:
  from_59: a.out
  from_60: b.out
  from_61: c.out
  faint_noise: d.out
  strong_noise: e.out
