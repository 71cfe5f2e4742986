# The sources are in host/lv2. It is built and installed here, below the plugins, so that
# `basin lv2` finds it wherever they are found.
lv2_adapter = shared_module(
  'adapter',
  lv2_adapter_sources,
  name_prefix: '',
  c_args: strict,
  link_args: get_option('b_sanitize') == 'none' ? ['-Wl,--no-undefined'] : [],
  dependencies: [engine, dependency('lv2', version: '>= 1.18').as_system()],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'basin' / 'lv2',
)
