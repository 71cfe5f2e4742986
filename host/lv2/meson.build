lv2_shared = files('layout.c', 'recipe.c')

# For `basin lv2`.
lv2_export = declare_dependency(
  link_with: static_library(
    'lv2-export',
    [lv2_shared, files('bundle.c', 'folder.c', 'turtle.c')],
    c_args: strict,
    dependencies: engine,
  ),
)

# plugins/lv2 builds it.
lv2_adapter_sources = [lv2_shared, files('adapter.c', 'events.c')]
