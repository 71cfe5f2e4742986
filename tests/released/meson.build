# Under names that no shipped plugin has, in a folder that BASIN_PATH does not name.
foreach name, sources : {
  'autapse': 'kit_autapse.c',
  'integrator': 'kit_integrator.c',
  'ring': 'kit_ring.c',
  'filter': '12e295c/kit/filter.c',
  'hopfield': [
    '12e295c/kit/hopfield/hopfield.c',
    '12e295c/kit/hopfield/network.c',
    '12e295c/kit/hopfield/patterns.c',
    '12e295c/kit/hopfield/scan.c',
  ],
  'oscillator': '12e295c/kit/oscillator.c',
  'saturate': '12e295c/kit/saturate.c',
  'switch': '12e295c/kit/switch.c',
}
  fixtures += shared_module(
    'kit_' + name,
    sources,
    name_prefix: '',
    # They cannot fill the fields that a struct has gained since.
    c_args: ['-Wno-missing-field-initializers', '-Wno-unused-parameter'],
    dependencies: nef,
  )
endforeach

# Unlike a module, a library does not link while a function is missing.
foreach release : fs.read('releases.txt').split()
  fixtures += shared_library('api_' + release, release / 'api.c', dependencies: nef)
endforeach
