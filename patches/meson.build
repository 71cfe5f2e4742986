# Copied beside the binary, which finds them there.
patches = []
foreach name : [
  'auto-wah',
  'chaos-cv',
  'chaos-filter',
  'lorenz-drone',
  'lorenz-keys',
  'noise-gate',
  'nystagmus',
  'pick-louder',
  'recall',
  'ring-panner',
  'ring-wander',
  'rivals',
  'sample-and-hold',
  'staircase',
  'travelling-tremolo',
  'tremolo',
  'van-der-pol',
]
  patches += fs.copyfile(
    name + '.yaml',
    install: true,
    install_dir: patch_dir,
    install_tag: 'runtime',
  )
endforeach

subdir('paper')
subdir('systems')
