kit_options = {
  'include_directories': public_headers,
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}

# Only this file may use the wider instructions; kernel.c decides at run time.
vector_kernels = []
if host_machine.cpu_family() == 'x86_64'
  vector_kernels += static_library(
    'kernel_avx2',
    'kernel_avx2.c',
    c_args: [strict, '-mavx2', '-mfma'],
    kwargs: kit_options,
  )
endif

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
      'kernel_portable.c',
      'lif.c',
      'order.c',
      'population.c',
      'random.c',
      'rate.c',
      'solve.c',
      'staggered.c',
      'weights.c',
    ),
    c_args: strict,
    link_whole: vector_kernels,
    install: true,
    kwargs: kit_options,
  ),
)
