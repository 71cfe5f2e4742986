solve_sources = files('blas.c', 'decoders.c', 'direct.c', 'gram.c', 'iterative.c', 'order.c', 'ramps.c')
