solve_sources = files('decoders.c', 'gram.c', 'order.c', 'ramps.c')
