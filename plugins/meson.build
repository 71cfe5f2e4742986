kit_headers = include_directories('.')
kit_options = {
  'include_directories': [public_headers, kit_headers],
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}

# The kit. Each of its folders uses only those before it.
subdir('kernel')
subdir('solve')
subdir('nef')

own_loops = {'decision': []}
foreach kernel, flags : kernels
  own_loops += {
    'decision': own_loops['decision'] + static_library(
      'cells_' + kernel,
      'decision/cells.c',
      c_args: [strict, flags, '-DNEF_KERNEL=' + kernel],
      kwargs: kit_options,
    ),
  }
endforeach

# From text to terms. The fuzz target takes them too.
notation_sources = files(
  'dynamics/equations.c',
  'dynamics/formula.c',
  'dynamics/notation/expression.c',
  'dynamics/notation/names.c',
  'dynamics/notation/notation.c',
  'dynamics/notation/outline.c',
  'dynamics/notation/tokens.c',
  'dynamics/program.c',
  'dynamics/store.c',
  'dynamics/terms.c',
)

networks = {
  'autapse': files('autapse.c'),
  'decision': files('decision/decision.c', 'decision/poisson.c', 'decision/spikes.c'),
  'dynamics': notation_sources + files(
    'dynamics/axes.c',
    'dynamics/check.c',
    'dynamics/circuit.c',
    'dynamics/compare.c',
    'dynamics/design.c',
    'dynamics/dynamics.c',
    'dynamics/fit.c',
    'dynamics/groups.c',
    'dynamics/history.c',
    'dynamics/inputs.c',
    'dynamics/model.c',
    'dynamics/modes.c',
    'dynamics/network.c',
    'dynamics/orbit.c',
    'dynamics/pull.c',
    'dynamics/regions.c',
    'dynamics/survey.c',
    'dynamics/warnings.c',
  ),
  'eye': files('eye.c'),
  'filter': files('filter/filter.c', 'filter/four.c'),
  'hopfield': files(
    'hopfield/hopfield.c',
    'hopfield/network.c',
    'hopfield/patterns.c',
    'hopfield/scan.c',
  ),
  'integrator': files('integrator.c'),
  'lamprey': files('lamprey/cord.c', 'lamprey/lamprey.c'),
  'lorenz': files('lorenz.c'),
  'memory': files('memory.c'),
  'oscillator': files('oscillator.c'),
  'pair': files('pair.c'),
  'population': files('population/population.c', 'population/terms.c', 'population/tuning.c'),
  'ratering': files('ratering.c'),
  'ring': files('ring.c'),
}

tools = {
  'delay': files('tools/delay.c', 'tools/fraction.c'),
  'hold': files('tools/hold.c'),
  'noise': files('tools/noise.c'),
  'slew': files('tools/slew.c'),
}

plugins = []
foreach name, sources : networks + tools
  plugins += shared_module(
    name,
    sources,
    name_prefix: '',
    c_args: strict,
    include_directories: [public_headers, kit_headers],
    link_with: own_loops.get(name, []),
    dependencies: name in tools ? libm : nef,
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: plugin_dir,
  )
endforeach
