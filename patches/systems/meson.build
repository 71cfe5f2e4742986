foreach name : [
  'aizawa',
  'chen',
  'chua',
  'duffing',
  'halvorsen',
  'hastings-powell',
  'hindmarsh-rose',
  'lorenz',
  'mackey-glass',
  'rossler',
  'rucklidge',
  'thomas',
]
  patches += fs.copyfile(
    name + '.yaml',
    install: true,
    install_dir: patch_dir / 'systems',
    install_tag: 'runtime',
  )
endforeach
