# Copied beside the binary, which finds them there.
patches = []
foreach name : [
  'auto-wah',
  'chaos-cv',
  'chaos-filter',
  'lorenz-drone',
  'recall',
  'noise-gate',
  'nystagmus',
  'pick-louder',
  'ring-panner',
  'ring-wander',
  'rivals',
  'sample-and-hold',
  'staircase',
  'travelling-tremolo',
  'tremolo',
  'van-der-pol',
]
  patches += fs.copyfile(name + '.yaml')
endforeach

subdir('paper')
