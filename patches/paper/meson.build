foreach name : [
  'figure-4',
  'figure-7',
  'figure-8',
  'decision-coherence',
  'decision-trial',
  'figure-10',
  'figure-12',
  'figure-13',
  'figure-14',
  'figure-15',
  'lecture-eye',
  'lecture-feed-forward',
  'lecture-integrator',
  'lecture-lorenz',
  'lecture-low-pass',
  'lecture-minus-x',
  'lecture-oscillator',
  'lecture-plus-one',
  'lecture-square',
]
  patches += fs.copyfile(name + '.yaml')
endforeach
