kit_headers = include_directories('.')
kit_options = {
  'include_directories': [public_headers, kit_headers],
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}

# A loop over neurons is compiled once for each of these. Only such a file may use the wider
# instructions; kernel.c decides at run time.
kernels = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  kernels += {
    'avx2': ['-DNEF_AVX2', '-mavx2'],
    'avx512': ['-DNEF_AVX512', '-mavx512f', '-mavx512bw', '-mavx512dq'],
  }
elif host_machine.cpu_family() == 'aarch64'
  kernels += {'neon': ['-DNEF_NEON']}
endif

kit_loops = []
foreach kernel, flags : kernels
  kit_loops += static_library(
    'loops_' + kernel,
    'loops.c',
    c_args: [strict, flags, '-DNEF_KERNEL=' + kernel],
    kwargs: kit_options,
  )
endforeach

nef = declare_dependency(
  include_directories: public_headers,
  dependencies: [libm, lapacke],
  link_with: static_library(
    'basin-nef',
    files(
      'bump.c',
      'clock.c',
      'extensions.c',
      'flow.c',
      'gram.c',
      'instance.c',
      'integrator.c',
      'kernel.c',
      'lif.c',
      'order.c',
      'population.c',
      'random.c',
      'rate.c',
      'roster.c',
      'solve.c',
      'spiking.c',
      'staggered.c',
      'weights.c',
    ),
    c_args: strict,
    link_whole: kit_loops,
    install: true,
    kwargs: kit_options,
  ),
)
