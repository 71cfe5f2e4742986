# Copied beside the binary, which finds them there.
patches = []
foreach name : [
  'auto-wah',
  'chaos-cc',
  'chaos-cv',
  'chaos-filter',
  'chaos-flanger',
  'chaos-melody',
  'chaos-poly',
  'lorenz-drone',
  'lorenz-keys',
  'noise-gate',
  'nystagmus',
  'pick-louder',
  'pick-louder-stereo',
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

subdir('nef')
subdir('paper')
subdir('systems')
subdir('with-lv2')
