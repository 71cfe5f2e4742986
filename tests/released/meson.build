# Under names that no shipped plugin has, in a folder that BASIN_PATH does not name.
foreach name : ['kit_autapse', 'kit_integrator', 'kit_ring']
  fixtures += shared_module(name, name + '.c', name_prefix: '', dependencies: nef)
endforeach
