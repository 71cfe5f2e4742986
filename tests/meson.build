fixtures = [shared_module('tally', 'fixtures/tally.c', name_prefix: '', dependencies: nef)]
foreach name, fixture : {
  'probe': ['probe.c', []],
  'counter': ['counter.c', []],
  'no_symbol': ['probe.c', ['-DSYMBOL=something_else']],
  'newer_abi': ['probe.c', ['-DABI=2']],
  'no_run': ['probe.c', ['-DHAS_RUN=0']],
  'sleeper': ['sleeper.c', []],
  'sieve': ['sieve.c', []],
  'unruly': ['unruly.c', []],
  'wells': ['wells.c', []],
}
  fixtures += shared_module(
    name,
    'fixtures' / fixture[0],
    name_prefix: '',
    c_args: fixture[1],
    include_directories: public_headers,
  )
endforeach

# In a folder that BASIN_PATH does not name.
subdir('fixtures/broken')
subdir('released')

fixtures += executable(
  'digest',
  'fixtures/digest.c',
  include_directories: kit_headers,
  link_with: own_loops['decision'],
  dependencies: nef,
)

support_libraries = [cmocka, adapters, jansson]
test_args = [
  '-Wno-missing-field-initializers',
  '-DBASIN_BINARY="@0@"'.format(basin.full_path()),
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
]
support = static_library(
  'support',
  files(
    'support/check.c',
    'support/install.c',
    'support/play.c',
    'support/shell.c',
    'support/sound.c',
    'support/stage.c',
  ),
  c_args: test_args,
  dependencies: support_libraries,
)

test_environment = environment(
  {
    'CMOCKA_MESSAGE_OUTPUT': 'TAP',
    'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1:exitcode=99',
    'ASAN_OPTIONS': 'exitcode=99',
    'TSAN_OPTIONS': 'exitcode=99',
    'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
  },
)
test_environment.set(
  'BASIN_PATH',
  meson.project_build_root() / 'plugins',
  meson.project_build_root() / 'patches',
  meson.current_build_dir(),
)

# The slowest come first.
names = [
  'lorenz',
  'decision',
  'chaos',
  'dynamics',
  'patches',
  'analyze',
  'phase',
  'filter',
  'oscillator',
  'render',
  'pipes',
  'formats',
  'whole',
  'lamprey',
  'memory',
  'ring',
  'rates',
  'integrator',
  'hopfield',
  'neurons',
  'paper',
  'pca',
  'sweep',
  'pipewire',
  'jobs',
  'endurance',
  'extremes',
  'released',
  'released_commands',
  'released_lv2',
  'released_patches',
  'graphs',
  'cli',
  'cells',
  'clock',
  'docs',
  'engine',
  'expr',
  'kernel',
  'lv2',
  'lv2_bundle',
  'limits',
  'patch',
  'typed',
  'play',
  'plugins',
  'sink',
  'solve',
]
# These run alone. However jackd's servers are named, they share the sockets of opening clients, and a
# database of metadata that each deletes when it stops.
on_jackd = ['record', 'reload', 'scope', 'control', 'jack', 'broken', 'netjack', 'released_live']

# `install` tests builds of its own. lv2apply and jalv cannot load a library that has a sanitizer.
# `allocation` and `realtime` bring their own allocators, and so does a sanitizer. It also keeps what is
# freed, which `soak` would take for a leak.
if get_option('b_sanitize') == 'none'
  names = ['install'] + names + ['allocation', 'realtime']
  on_jackd += ['lv2_hosts', 'soak']
endif

foreach name : names + on_jackd
  installs = name in ['docs', 'install'] or name.contains('lv2')
  test(
    name,
    executable(
      'test_' + name,
      'test_' + name + '.c',
      name == 'cells' ? '../plugins/decision/poisson.c' : [],
      c_args: test_args,
      link_with: [support, name == 'cells' ? own_loops['decision'] : []],
      include_directories: kit_headers,
      dependencies: [support_libraries, nef, lilv],
      export_dynamic: true,
    ),
    depends: [basin, plugins, patches, fixtures, installs ? [manual, lv2_adapter, lv2_bundles] : []],
    env: test_environment,
    is_parallel: name not in on_jackd,
    timeout: 1200,
  )
endforeach

subdir('fuzz')
