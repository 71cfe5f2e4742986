configure_file(output: 'config.h', configuration: config)

host_headers = [public_headers, include_directories('.')]

# Describe, build, run. It needs no sound library, so that any adapter can carry it.
engine_libraries = [libm, dependency('dl'), dependency('threads'), dependency('yaml-0.1')]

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
      'engine/build/build.c',
      'engine/build/controls.c',
      'engine/build/graph.c',
      'engine/build/info.c',
      'engine/build/instances.c',
      'engine/build/limits.c',
      'engine/build/links.c',
      'engine/build/loader.c',
      'engine/build/order.c',
      'engine/build/ports.c',
      'engine/build/resolve.c',
      'engine/build/settings.c',
      'engine/build/spelling.c',
      'engine/build/target.c',
      'engine/engine.c',
      'engine/reload/crossfade.c',
      'engine/reload/match.c',
      'engine/run/buffers.c',
      'engine/run/glide.c',
      'engine/run/keyboard.c',
      'engine/run/performance.c',
      'engine/run/render.c',
      'engine/run/runtime.c',
      'engine/run/transport.c',
      'expr/compile.c',
      'expr/evaluate.c',
      'expr/operate_portable.c',
      'patch/encoding.c',
      'patch/lint.c',
      'patch/map.c',
      'patch/normalize.c',
      'patch/patch.c',
      'patch/read.c',
      'patch/revise.c',
      'patch/splice.c',
      'patch/tree.c',
      'patch/write.c',
      'util/arena.c',
      'util/atomic_file.c',
      'util/byte_writer.c',
      'util/catalog.c',
      'util/error.c',
      'util/hint.c',
      'util/log.c',
      'util/names.c',
      'util/process_lock.c',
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

session = declare_dependency(
  dependencies: engine,
  link_with: static_library(
    'session',
    files(
      'session/builder.c',
      'session/capture.c',
      'session/controls.c',
      'session/file_watch.c',
      'session/load.c',
      'session/neuron_tap.c',
      'session/observers.c',
      'session/playback.c',
      'session/reload.c',
      'session/revision.c',
      'session/save.c',
      'session/session.c',
      'session/signal_tap.c',
      'session/taps.c',
      'session/timing.c',
    ),
    c_args: strict,
    dependencies: engine,
  ),
)

libbasin_sources = files('library/patch.c', 'library/player.c', 'library/process.c')
libbasin_symbols = meson.current_source_dir() / 'library' / 'libbasin.map'

# The front ends, the back ends and the measurements.
adapter_libraries = [
  session,
  lapacke,
  dependency('fftw3'),
  dependency('jack'),
  dependency('liblo'),
  dependency('ncursesw'),
  dependency('ogg'),
  dependency('sndfile'),
  dependency('soxr'),
  dependency('vorbis'),
  dependency('vorbisenc'),
]
adapters = declare_dependency(
  dependencies: adapter_libraries,
  link_with: static_library(
    'adapters',
    files(
      'analysis/cycle.c',
      'analysis/field.c',
      'analysis/fixed.c',
      'analysis/folds.c',
      'analysis/lyapunov.c',
      'analysis/neurons.c',
      'analysis/pca.c',
      'analysis/plot.c',
      'analysis/portrait.c',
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
      'control/lines.c',
      'control/listener.c',
      'control/osc.c',
      'control/prompt.c',
      'file/byte_reader.c',
      'file/container.c',
      'file/csv.c',
      'file/decoder.c',
      'file/encoder.c',
      'file/inputs.c',
      'file/ogg.c',
      'file/quantize.c',
      'file/recorder.c',
      'file/sink.c',
      'file/source.c',
      'file/unsupported.c',
      'file/vorbis.c',
      'jack/client.c',
      'jack/connect.c',
      'jack/notices.c',
      'jack/ports.c',
      'jack/process.c',
      'offline/offline.c',
      'offline/pipeline.c',
      'offline/scheduler.c',
      'offline/tasks.c',
      'scope/activity.c',
      'scope/channel.c',
      'scope/choice.c',
      'scope/history.c',
      'scope/input.c',
      'scope/messages.c',
      'scope/outputs.c',
      'scope/paint.c',
      'scope/phase.c',
      'scope/prompt.c',
      'scope/raster.c',
      'scope/scope.c',
      'scope/screen.c',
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
  'cli/analyze/bifurcation.c',
  'cli/analyze/chaos.c',
  'cli/analyze/inside.c',
  'cli/analyze/pca.c',
  'cli/analyze/phase.c',
  'cli/analyze/raster.c',
  'cli/analyze/response.c',
  'cli/analyze/spectrogram.c',
  'cli/analyze/spectrum.c',
  'cli/analyze/sweep.c',
  'cli/analyze/trace.c',
  'cli/analyze/tuning.c',
  'cli/analyze/view.c',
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
