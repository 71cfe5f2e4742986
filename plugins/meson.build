subdir('nef')

networks = {
  'filter': files('filter.c'),
  'integrator': files('integrator.c'),
  'lorenz': files('lorenz.c'),
  'oscillator': files('oscillator.c'),
}

plugins = []
foreach name, sources : networks
  plugins += shared_module(
    name,
    sources,
    name_prefix: '',
    c_args: strict,
    dependencies: nef,
    gnu_symbol_visibility: 'hidden',
  )
endforeach
