# What is installed besides the binary, the plugins and the patches.
source = meson.project_source_root()

install_subdir(source / 'include' / 'basin', install_dir: get_option('includedir'))
install_data('plugin.map', install_dir: plugin_dir, install_tag: 'devel')

# A .pc file finds the prefix from where it lies, so that the tree can be moved.
pkgconfig_dir = get_option('libdir') / 'pkgconfig'
pc = {'version': meson.project_version()}
pc_prefix = get_option('prefix').replace(' ', '\\ ')
if not fs.is_absolute(pkgconfig_dir)
  pc_prefix = '${pcfiledir}'
  foreach part : pkgconfig_dir.split('/')
    pc_prefix += part in ['', '.'] ? '' : '/..'
  endforeach
endif
foreach folder : ['libdir', 'includedir']
  pc += {folder: ('${prefix}' / get_option(folder)).replace(' ', '\\ ')}
endforeach
pc += {
  'prefix': pc_prefix,
  'requires': blas_dir == '' ? 'openblas lapacke' : 'lapacke',
  'rpath': get_option('prefix') == '/usr' ? '' : '-Wl,-rpath,${libdir} ',
  'blas': ' '.join(blas_link_args).replace('--no-as-needed', '--as-needed'), # for a plugin's own calls
}
foreach name : ['basin', 'libbasin']
  configure_file(
    input: name + '.pc.in',
    output: name + '.pc',
    configuration: pc,
    install_dir: pkgconfig_dir,
    install_tag: 'devel',
  )
endforeach

# From the reference and not from the binary, which a cross build could not run.
manual = custom_target(
  input: ['manual.awk', source / 'docs' / 'reference.md', 'basin.1.in'],
  output: 'basin.1',
  command: [find_program('awk'), '-v', 'version=' + meson.project_version(), '-f', '@INPUT@'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
  install_tag: 'man',
)

install_data(
  'completion.bash',
  rename: 'basin',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
  install_tag: 'runtime',
)

doc_dir = get_option('datadir') / 'doc' / 'basin'
install_data(source / 'README.md', source / 'LICENSE', install_dir: doc_dir, install_tag: 'doc')
install_subdir(source / 'docs', install_dir: doc_dir, install_tag: 'doc')
