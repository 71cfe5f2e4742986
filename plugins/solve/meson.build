solve_sources = files('blas.c', 'decoders.c', 'gram.c', 'order.c', 'ramps.c')
