# basin render paper/rates-eye-kicks -d 1 -r 1000 -o rates-eye-kicks.csv
#
# The same kick of 10 degrees fades from the readout, a point attractor, and lasts in the memory.
basin: 1
about: "Seung 1996: a kick to the eye's readout fades, and a kick to its memory lasts."
nodes:
  a: {plugin: eye, units: model, kick: 10 * (t > 0.2)}
  b: {plugin: eye, units: model, saccade: 10 * (t > 0.2)}
outputs:
  readout_kicked: a.angle
  memory_kicked: b.angle
