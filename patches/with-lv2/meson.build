patches += fs.copyfile(
  'chaos-piano.yaml',
  install: true,
  install_dir: patch_dir / 'with-lv2',
  install_tag: 'runtime',
)
