core_includes = include_directories('.', 'include')
highway = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')
eigen = dependency('eigen3', include_type: 'system')
core_needs = [highway, dependency('threads'), dependency('zlib'), dependency('dl')]

# A library of its own, so that the rest is compiled alike with it and without, wherever it is installed.
runtime_library = static_library(
  'govos-runtime',
  'appearance/models.cpp',
  have_appearance ? 'inference/onnx_runtime.cpp' : 'inference/absent.cpp',
  cpp_args: [
    '-DGOVOS_MODELS="@0@"'.format(get_option('prefix') / models_folder),
    '-DGOVOS_MODELS_IN_PREFIX="@0@"'.format(models_folder),
  ],
  include_directories: have_appearance ? [core_includes, runtime_includes] : core_includes,
  dependencies: core_needs,
)

kernel_library = static_library(
  'govos-kernels',
  'backends/vector_kernels.cpp',
  'evidence/barrier.cpp',
  'flow/inverse_search.cpp',
  'frame/snapshot.cpp',
  'image/blur.cpp',
  'image/resample.cpp',
  'image/sums.cpp',
  'image/warp.cpp',
  include_directories: core_includes,
  dependencies: core_needs,
  override_options: ['unity=off'], # Highway compiles a file once for each instruction set.
)

core_library = static_library(
  'govos-core',
  files(
    'appearance/keepsake.cpp',
    'appearance/key_frame.cpp',
    'appearance/networks.cpp',
    'appearance/saliency.cpp',
    'appearance/sight.cpp',
    'backends/cpu.cpp',
    'backends/host.cpp',
    'backends/reference.cpp',
    'backends/trial.cpp',
    'engine.cpp',
    'evidence/backdrop.cpp',
    'evidence/camera.cpp',
    'evidence/captions.cpp',
    'evidence/choice.cpp',
    'evidence/completion.cpp',
    'evidence/distinctness.cpp',
    'evidence/evidence.cpp',
    'evidence/motion.cpp',
    'evidence/outline.cpp',
    'evidence/palette.cpp',
    'evidence/priors.cpp',
    'evidence/proof.cpp',
    'evidence/seed.cpp',
    'evidence/visibility.cpp',
    'extras.cpp',
    'flow/estimator.cpp',
    'flow/flo.cpp',
    'flow/frame_pattern.cpp',
    'frame/continuity.cpp',
    'frame/link.cpp',
    'frame/selection.cpp',
    'graph/anchored.cpp',
    'graph/hindsight.cpp',
    'graph/spectral.cpp',
    'graph/window.cpp',
    'identity/contest.cpp',
    'identity/track.cpp',
    'identity/tracker.cpp',
    'image/bars.cpp',
    'image/filters.cpp',
    'image/mask_reader.cpp',
    'image/measures.cpp',
    'image/picture_reader.cpp',
    'image/zones.cpp',
    'intake.cpp',
    'output/defringe.cpp',
    'output/edge_model.cpp',
    'output/fine_edges.cpp',
    'output/finish.cpp',
    'output/levels.cpp',
    'output/matte.cpp',
    'output/overlay.cpp',
    'output/prior_edges.cpp',
    'output/renderer.cpp',
    'output/roster.cpp',
    'output/sides.cpp',
    'thread_pool.cpp',
    'tuning.cpp',
  ),
  include_directories: core_includes,
  link_whole: [runtime_library, kernel_library],
  dependencies: core_needs + eigen,
)
core = declare_dependency(link_with: core_library, include_directories: core_includes, dependencies: core_needs)

public_core = shared_library(
  'govos',
  link_whole: core_library,
  dependencies: core_needs,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  version: meson.project_version(),
  install: true,
)
install_subdir('include/govos', install_dir: get_option('includedir'))
