foreach name : [
  'addition',
  'channel',
  'gating',
  'integrator',
  'learn-channel',
  'learn-distortion',
  'learn-product',
  'learn-square',
  'multiplication',
  'one-neuron',
  'oscillator',
  'squaring',
  'two-neurons',
]
  patches += fs.copyfile(
    name + '.yaml',
    install: true,
    install_dir: patch_dir / 'nef',
    install_tag: 'runtime',
  )
endforeach
