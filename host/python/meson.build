python.install_sources(
  files(
    'basin/__init__.py',
    'basin/__main__.py',
    'basin/_analysis.py',
    'basin/_build.py',
    'basin/_errors.py',
    'basin/_library.py',
    'basin/_player.py',
    'basin/_values.py',
    'basin/py.typed',
  ),
  subdir: 'basin',
)
