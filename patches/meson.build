# Copied beside the binary, which finds them there.
patches = []
foreach name : [
  'auto-wah',
  'chaos-cv',
  'chaos-filter',
  'lorenz-drone',
  'tremolo',
]
  patches += fs.copyfile(name + '.yaml')
endforeach
