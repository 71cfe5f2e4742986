# Copied beside the binary, which finds them there.
patches = []
foreach name : [
  'auto-wah',
  'chaos-cv',
  'chaos-filter',
  'lorenz-drone',
  'pick-louder',
  'ring-panner',
  'sample-and-hold',
  'staircase',
  'travelling-tremolo',
  'tremolo',
  'van-der-pol',
]
  patches += fs.copyfile(name + '.yaml')
endforeach

subdir('paper')
