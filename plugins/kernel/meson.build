# A loop over neurons is compiled once for each of these. Only such a file may use the wider
# instructions; choose.c decides at run time.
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
    files('float_lif.c', 'lif.c', 'multiply.c', 'noise.c', 'rectified.c', 'table.c'),
    c_args: [strict, flags, '-DNEF_KERNEL=' + kernel],
    kwargs: kit_options,
  )
endforeach

kernel_sources = files('choose.c')
