# stand_ins.c defines all of session/builder.h and util/atomic_file.h, so the linker leaves the real
# ones in their archives.
fuzzed = declare_dependency(
  link_with: static_library(
    'fuzzed',
    files('../support/memory_backend.c', 'equations.c', 'expr.c', 'osc.c', 'patch.c'),
    files('prompt.c', 'rig.c'),
    notation_sources,
    files('../../host/control/lines.c', '../../host/control/prompt.c'),
    files('../../host/control/osc.c', '../../host/control/osc_pattern.c'),
    c_args: test_args,
    include_directories: kit_headers,
    dependencies: [session, dependency('liblo')],
  ),
  sources: files('stand_ins.c'),
  compile_args: test_args,
  link_args: '-Wl,--wrap=library_open,--wrap=save_patch,--wrap=lo_message_deserialise',
  dependencies: [session, dependency('liblo')],
)

test(
  'fuzz',
  executable('test_fuzz', 'replay.c', '../support/check.c', dependencies: [fuzzed, cmocka]),
  depends: fixtures,
  env: test_environment,
)

# As scripts/fuzz sets a build up.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  foreach name : ['equations', 'expr', 'osc', 'patch', 'prompt']
    executable(
      'fuzz_' + name,
      'entry.c',
      c_args: '-DTARGET=fuzz_' + name,
      link_args: '-fsanitize=fuzzer',
      dependencies: fuzzed,
    )
  endforeach
endif
