project(
  'basin',
  'c',
  version: '0.1.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=3', 'optimization=3', 'debug=true'],
)

cc = meson.get_compiler('c')
fs = import('fs')

# No fused operations but those that the code asks for: the samples must not depend on which loops
# the compiler chose to vectorise.
add_project_arguments(
  ['-D_GNU_SOURCE', '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math'],
  language: 'c',
)

strict = cc.get_supported_arguments(
  '-Wcast-qual',
  '-Wconversion',
  '-Wdouble-promotion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wno-format-truncation', # cutting a long message short is intended
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)

public_headers = include_directories('include')
libm = cc.find_library('m')

# A threaded BLAS would start threads inside other people's programs, and its sums vary from run to
# run. Debian lets the system choose among them, so the serial one is named by its folder. Its
# libblas and liblapack are linked too, or LAPACKE would load the system's choice of those.
blas_dir = get_option('blas_dir')
multiarch = run_command(cc.cmd_array(), '-print-multiarch', check: false).stdout().strip()
if blas_dir == '' and fs.is_dir('/usr/lib' / multiarch / 'openblas-serial')
  blas_dir = '/usr/lib' / multiarch / 'openblas-serial'
endif
if blas_dir == ''
  warning('No serial OpenBLAS was found: see the option blas_dir.')
  blas_link_args = []
  blas = dependency('openblas')
else
  # Meson takes its own run paths out when it installs. One that is given like this stays.
  blas_link_args = [
    '-Wl,-rpath,' + blas_dir,
    '-Wl,--push-state,--no-as-needed,@0@,@1@,@2@,--pop-state'.format(
      blas_dir / 'libopenblas.so',
      blas_dir / 'libblas.so',
      blas_dir / 'liblapack.so',
    ),
  ]
  blas = declare_dependency(link_args: blas_link_args)
endif
lapacke = [blas, dependency('lapacke')]
blas_headers = blas.partial_dependency(compile_args: true, includes: true) # see plugins/solve/blas.h

# Like meson's own folders, these start from the prefix unless they lie outside it.
plugin_dir = get_option('libdir') / 'basin'
patch_dir = get_option('datadir') / 'basin' / 'patches'

config = configuration_data()
config.set_quoted('BASIN_VERSION', meson.project_version())
config.set_quoted('BASIN_PREFIX', get_option('prefix'))
config.set_quoted('BASIN_BINARY_DIR', get_option('bindir'))
config.set_quoted('BASIN_LIBRARY_DIR', get_option('libdir'))
config.set_quoted('BASIN_PLUGIN_DIR', plugin_dir)
config.set_quoted('BASIN_PATCH_DIR', patch_dir)
config.set_quoted('BASIN_CODEMIRROR_DIR', get_option('codemirror_dir'))

# In a wheel they lie beside the library, as they do in a build.
wheel = get_option('wheel')
binary_dir = get_option('bindir')
library_dir = get_option('libdir')
adapter_dir = plugin_dir / 'lv2'
if wheel
  python = import('python').find_installation(pure: false)
  binary_dir = python.get_install_dir() / 'basin'
  library_dir = binary_dir
  plugin_dir = binary_dir / 'plugins'
  patch_dir = binary_dir / 'patches'
  adapter_dir = binary_dir / 'host' / 'lv2'
endif

subdir('plugins')
subdir('patches')
subdir('host')

# Both lie at the top of a build, and so find its plugins and patches beside them.
libbasin = shared_library(
  'basin',
  libbasin_sources,
  c_args: strict,
  link_args: '-Wl,--version-script=' + libbasin_symbols,
  link_depends: libbasin_symbols,
  dependencies: engine,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: library_dir,
  kwargs: wheel ? {} : {'soversion': 0},
)

basin = executable(
  'basin',
  cli_sources,
  c_args: strict,
  dependencies: cli_dependencies,
  export_dynamic: get_option('b_sanitize') == 'thread', # for the suppression in jack/ports.c
  install: true,
  install_dir: binary_dir,
)

if wheel
  subdir('host/python')
  subdir_done()
endif

subdir('packaging')
subdir('lv2')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
endif
