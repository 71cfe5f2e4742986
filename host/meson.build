configure_file(
  output: 'config.h',
  configuration: {
    'BASIN_VERSION': '"@0@"'.format(meson.project_version()),
    'BASIN_PLUGIN_DIR': '"@0@"'.format(get_option('prefix') / get_option('libdir') / 'basin'),
    'BASIN_PATCH_DIR': '"@0@"'.format(
      get_option('prefix') / get_option('datadir') / 'basin' / 'patches',
    ),
  },
)

host_headers = [public_headers, include_directories('.')]

# Describe, build, run. It needs no sound library, so that any adapter can carry it.
engine_libraries = [libm, dependency('dl'), dependency('yaml-0.1')]
engine = declare_dependency(
  include_directories: host_headers,
  dependencies: engine_libraries,
  link_with: static_library(
    'engine',
    files(
      'engine/controls.c',
      'engine/engine.c',
      'engine/glide.c',
      'engine/keys.c',
      'engine/links.c',
      'engine/loader.c',
      'engine/match.c',
      'engine/nodes.c',
      'engine/order.c',
      'engine/play.c',
      'engine/run.c',
      'engine/settings.c',
      'engine/song.c',
      'engine/takeover.c',
      'engine/wire.c',
      'expr/compile.c',
      'expr/evaluate.c',
      'patch/patch.c',
      'patch/read.c',
      'patch/tree.c',
      'util/arena.c',
      'util/catalog.c',
      'util/error.c',
      'util/hint.c',
      'util/ring.c',
      'util/text.c',
    ),
    c_args: strict,
    include_directories: host_headers,
    dependencies: engine_libraries,
    gnu_symbol_visibility: 'hidden',
  ),
)

adapter_libraries = [
  engine,
  lapacke,
  dependency('fftw3'),
  dependency('jack'),
  dependency('sndfile'),
  dependency('soxr'),
]
adapters = declare_dependency(
  dependencies: adapter_libraries,
  link_with: static_library(
    'adapters',
    files(
      'analysis/cycle.c',
      'analysis/lyapunov.c',
      'analysis/field.c',
      'analysis/fixed.c',
      'analysis/folds.c',
      'analysis/neurons.c',
      'analysis/pca.c',
      'analysis/portrait.c',
      'analysis/plot.c',
      'analysis/power.c',
      'analysis/recording.c',
      'analysis/response.c',
      'analysis/series.c',
      'analysis/sine.c',
      'analysis/spectrogram.c',
      'analysis/spectrum.c',
      'analysis/states.c',
      'analysis/titration.c',
      'analysis/volterra.c',
      'file/csv.c',
      'file/inputs.c',
      'file/offline.c',
      'file/sink.c',
      'file/source.c',
      'file/staged.c',
      'jack/live.c',
      'jack/ports.c',
      'jack/process.c',
      'jack/recorder.c',
      'jack/timing.c',
    ),
    c_args: strict,
    dependencies: adapter_libraries,
  ),
)

subdir('lv2')

jansson = dependency('jansson')
cli_dependencies = [adapters, jansson, lv2_export]
cli_sources = files(
  'cli/analyze/analyze.c',
  'cli/analyze/chaos.c',
  'cli/analyze/inside.c',
  'cli/analyze/pca.c',
  'cli/analyze/raster.c',
  'cli/analyze/response.c',
  'cli/analyze/spectrogram.c',
  'cli/analyze/spectrum.c',
  'cli/analyze/trace.c',
  'cli/analyze/tuning.c',
  'cli/analyze/view.c',
  'cli/analyze/bifurcation.c',
  'cli/analyze/phase.c',
  'cli/analyze/sweep.c',
  'cli/analyze/weights.c',
  'cli/check.c',
  'cli/console.c',
  'cli/info.c',
  'cli/json.c',
  'cli/list.c',
  'cli/lv2.c',
  'cli/main.c',
  'cli/options.c',
  'cli/render.c',
  'cli/run.c',
  'cli/target.c',
)
