lv2_shared = files('port_map.c', 'recipe.c')

lilv = dependency('lilv-0', version: '>= 0.24').as_system()

# For `basin lv2`, and for looking at what is installed.
export_sources = files(
  'bundle.c',
  'folder.c',
  'installed.c',
  'turtle.c',
  'turtle_ports.c',
  'turtle_text.c',
  'version.c',
)
lv2_export = declare_dependency(
  link_with: static_library(
    'lv2-export',
    [lv2_shared, export_sources],
    c_args: strict,
    dependencies: [engine, lilv],
  ),
  dependencies: lilv,
)

# `basin lv2` copies this into each bundle.
lv2_adapter = shared_module(
  'adapter',
  [lv2_shared, files('adapter.c', 'atom_port.c', 'bypass.c', 'control_ports.c', 'midi_port.c')],
  name_prefix: '',
  c_args: strict,
  link_args: get_option('b_sanitize') == 'none' ? ['-Wl,--no-undefined'] : [],
  dependencies: [engine, dependency('lv2', version: '>= 1.18').as_system()],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: adapter_dir,
)

# The plugin behind each node with `lv2`.
lv2_node = shared_module(
  'node',
  files(
    'installed.c',
    'node/binary.c',
    'node/features.c',
    'node/guest.c',
    'node/node.c',
    'node/ports.c',
    'node/sequences.c',
    'node/worker.c',
  ),
  name_prefix: '',
  c_args: strict,
  dependencies: [engine, lilv],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: adapter_dir,
)
