configure_file(output: 'config.h', configuration: config)

host_headers = [public_headers, include_directories('.')]

# Describe, build, run. It needs no sound library, so that any adapter can carry it.
engine_libraries = [libm, dependency('dl'), dependency('yaml-0.1')]

# Only this file may use the wider instructions; expr/compile.c decides at run time. libmvec is part
# of glibc, and has all that is needed from version 2.35 on.
vector_math = []
libmvec = cc.find_library('mvec', required: false)
if (
  host_machine.cpu_family() == 'x86_64'
  and libmvec.found()
  and cc.has_function('_ZGVdN4v_tanh', dependencies: [libmvec, libm])
)
  engine_libraries += libmvec
  vector_math += static_library(
    'expr_avx2',
    'expr/operate_avx2.c',
    c_args: [strict, '-mavx2', '-mfma'],
    include_directories: host_headers,
    gnu_symbol_visibility: 'hidden',
  )
endif

engine = declare_dependency(
  include_directories: host_headers,
  dependencies: engine_libraries,
  link_with: static_library(
    'engine',
    files(
      'engine/budget.c',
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
      'engine/spelling.c',
      'engine/takeover.c',
      'engine/wire.c',
      'expr/compile.c',
      'expr/evaluate.c',
      'expr/operate_portable.c',
      'patch/doubts.c',
      'patch/encoding.c',
      'patch/map.c',
      'patch/patch.c',
      'patch/read.c',
      'patch/revise.c',
      'patch/splice.c',
      'patch/tidy.c',
      'patch/tree.c',
      'patch/write.c',
      'util/arena.c',
      'util/catalog.c',
      'util/error.c',
      'util/hint.c',
      'util/names.c',
      'util/ring.c',
      'util/text.c',
      'util/typeset.c',
    ),
    c_args: [strict, vector_math.length() > 0 ? '-DBASIN_EXPR_AVX2' : []],
    link_whole: vector_math,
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
  dependency('liblo'),
  dependency('ncursesw'),
  dependency('sndfile'),
  dependency('soxr'),
  dependency('threads'),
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
      'control/builder.c',
      'control/desk.c',
      'control/inbox.c',
      'control/lines.c',
      'control/overload.c',
      'control/osc.c',
      'control/prompt.c',
      'control/save.c',
      'control/voice.c',
      'control/watch.c',
      'engine/crew.c',
      'engine/pipeline.c',
      'engine/tasks.c',
      'file/csv.c',
      'file/decoder.c',
      'file/encoder.c',
      'file/foreign.c',
      'file/inputs.c',
      'file/intake.c',
      'file/layout.c',
      'file/offline.c',
      'file/ogg.c',
      'file/outlet.c',
      'file/quantize.c',
      'file/sink.c',
      'file/source.c',
      'file/staged.c',
      'jack/live.c',
      'jack/notices.c',
      'jack/ports.c',
      'jack/process.c',
      'jack/recorder.c',
      'jack/timing.c',
      'scope/activity.c',
      'scope/channel.c',
      'scope/choice.c',
      'scope/history.c',
      'scope/messages.c',
      'scope/outputs.c',
      'scope/paint.c',
      'scope/phase.c',
      'scope/prompt.c',
      'scope/raster.c',
      'scope/scope.c',
      'scope/screen.c',
      'scope/tap.c',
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
