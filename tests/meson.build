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

support_libraries = [cmocka, adapters, jack, jansson, lilv]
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
    'support/lv2_host.c',
    'support/memory_backend.c',
    'support/perform.c',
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
  meson.project_build_root() / 'host', # for lv2/node.so
)

# Each program test_NAME.c, the slowest first, with its suites:
#
#   jackd        It starts a JACK server. No two of these may run at once: however jackd's servers are
#                named, they share the sockets of opening clients, and a database of metadata that
#                each deletes when it stops.
#   threads      scripts/test --full also runs it under the thread sanitizer.
#   installs     It needs all that is installed, such as the LV2 bundles.
#   unsanitized  A build with a sanitizer leaves it out.
programs = {
  'install': ['installs', 'unsanitized'], # it makes builds of its own
  'allocation': ['unsanitized'], # it brings its own allocator
  'systems': [],
  'sweep': [],
  'released': [],
  'released_patches': [],
  'released_commands': [],
  'released_lv2': ['installs'],
  'chaos': [],
  'dynamics': [],
  'hopfield': [],
  'kernel': [],
  'lorenz': [],
  'analyze': [],
  'lamprey': [],
  'formats': [],
  'patches': [],
  'paper': [],
  'population': [],
  'teaching': [],
  'notation': [],
  'lv2_nodes': ['installs', 'unsanitized'], # other people's plugins leak
  'songs': [],
  'sends': [],
  'voices': [],
  'parts': [],
  'tools': [],
  'bifurcations': [],
  'tables': [],
  'phase': [],
  'filter': [],
  'lv2': ['installs'],
  'lv2_manners': ['installs'],
  'metadata': [],
  'manners': [],
  'keys': [],
  'graphs': [],
  'limits': [],
  'endurance': [],
  'ring': [],
  'neurons': [],
  'cli': [],
  'pipes': [],
  'whole': [],
  'memory': [],
  'render': [],
  'solve': [],
  'staggered': [],
  'plugins': [],
  'decision': [],
  'realtime': ['unsanitized'], # it brings its own allocator
  'lv2_bundle': ['installs'],
  'rates': [],
  'extremes': [],
  'docs': ['installs'],
  'jobs': ['threads'],
  'oscillator': [],
  'integrator': [],
  'engine': [],
  'cells': [],
  'sink': [],
  'pca': [],
  'pipewire': [],
  'expr': [],
  'events': [],
  'session': ['threads'],
  'library': ['threads'],
  'clock': [],
  'typed': [],
  'patch': [],
  'reload': ['jackd', 'threads'],
  'scope': ['jackd', 'threads'],
  'lv2_hosts': ['jackd', 'installs', 'unsanitized'], # the hosts cannot load a sanitizer
  'jack': ['jackd', 'threads'],
  'soak': ['jackd', 'unsanitized'], # a sanitizer keeps what is freed
  'ensemble': ['jackd', 'threads'],
  'record': ['jackd'],
  'control': ['jackd', 'threads'],
  'released_live': ['jackd'],
  'netjack': ['jackd'],
  'broken': ['jackd'],
}

installed = [libbasin, manual, lv2_adapter, lv2_bundles]

foreach name, suites : programs
  foreach suite : suites
    assert(suite in ['jackd', 'threads', 'installs', 'unsanitized'], 'unknown suite ' + suite)
  endforeach
  if 'unsanitized' in suites and get_option('b_sanitize') != 'none'
    continue
  endif
  test(
    name,
    executable(
      'test_' + name,
      'test_' + name + '.c',
      name == 'cells' ? '../plugins/decision/poisson.c' : [],
      c_args: test_args,
      link_with: [support, name == 'cells' ? own_loops['decision'] : [], name == 'library' ? libbasin : []],
      include_directories: kit_headers,
      dependencies: [support_libraries, nef],
      export_dynamic: true,
      override_options: ['optimization=1'], # the time goes in basin and in `support`
    ),
    depends: [basin, plugins, lv2_node, patches, fixtures, 'installs' in suites ? installed : []],
    env: test_environment,
    suite: suites,
    is_parallel: 'jackd' not in suites,
    timeout: name == 'install' ? 3000 : 1200,
  )
endforeach

subdir('fuzz')
