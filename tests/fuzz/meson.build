# The adapters are not linked: stand_ins.c takes the place of those that the desk calls.
fuzzed = declare_dependency(
  link_with: static_library(
    'fuzzed',
    files('expr.c', 'osc.c', 'patch.c', 'prompt.c', 'rig.c'),
    files(
      '../../host/control/desk.c',
      '../../host/control/lines.c',
      '../../host/control/osc.c',
      '../../host/control/prompt.c',
      '../../host/control/save.c',
      '../../host/control/voice.c',
      '../../host/control/watch.c',
      '../../host/file/outlet.c',
    ),
    c_args: test_args,
    dependencies: [engine, dependency('liblo')],
  ),
  sources: files('stand_ins.c'),
  compile_args: test_args,
  link_args: '-Wl,--wrap=library_open,--wrap=save_patch,--wrap=lo_message_deserialise',
  dependencies: [engine, dependency('liblo')],
)

test(
  'fuzz',
  executable('test_fuzz', 'replay.c', '../support/check.c', dependencies: [fuzzed, cmocka]),
  depends: fixtures,
  env: test_environment,
)

# As scripts/fuzz sets a build up.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  foreach name : ['expr', 'osc', 'patch', 'prompt']
    executable(
      'fuzz_' + name,
      'entry.c',
      c_args: '-DTARGET=fuzz_' + name,
      link_args: '-fsanitize=fuzzer',
      dependencies: fuzzed,
    )
  endforeach
endif
