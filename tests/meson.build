# Optimising the tests themselves takes longer than running them.
quick_build = get_option('b_sanitize') in ['none', ''] ? '-O1' : '-O0'
support_includes = include_directories('support')
core_tests = files(
  'core/engine_test.cpp',
  'core/flow_test.cpp',
  'core/image_test.cpp',
  'core/networks_test.cpp',
  'core/palette_test.cpp',
  'core/portable_test.cpp',
  'core/spectral_test.cpp',
  'core/stages_test.cpp',
  'core/timeline_test.cpp',
  'core/tracks_test.cpp',
)

if not have_plugin
  core_program = executable(
    'govos-core-tests',
    core_tests,
    'core/backend_test.cpp',
    'support/basics.cpp',
    '../command/demo/scene.cpp',
    '../command/eval/metrics.cpp',
    cpp_args: [quick_build, '-isystem/usr/include/opencv4'],
    include_directories: [support_includes, include_directories('../command')],
    dependencies: [
      core,
      eigen,
      dependency('gmock_main'),
      cpp.find_library('opencv_core'),
      cpp.find_library('opencv_imgproc'),
    ],
  )
  test('core', core_program, protocol: 'gtest', timeout: 1800)
  subdir_done()
endif

# The product's CUDA source, compiled for the host and run on a simulated device.
simulator_includes = include_directories('cuda/host')
simulated_cuda = declare_dependency(
  link_with: static_library(
    'govos-simulated-cuda',
    cuda_open,
    'cuda/host/device_backend.cpp',
    'cuda/host/simulator.cpp',
    include_directories: [simulator_includes, cuda_includes],
    dependencies: core,
  ),
  include_directories: [simulator_includes, cuda_includes],
)

support_needs = [tools, gtest, dependency('gstreamer-check-1.0', include_type: 'system')]
support = declare_dependency(
  link_with: static_library(
    'govos-test-support',
    'support/basics.cpp',
    'support/clip.cpp',
    'support/main.cpp',
    'support/rig.cpp',
    cpp_args: quick_build,
    dependencies: support_needs,
  ),
  compile_args: quick_build,
  include_directories: support_includes,
  dependencies: support_needs,
)

concurrent_sources = files('core/backend_test.cpp', 'gst/concurrent_test.cpp')
if get_option('b_sanitize') == 'thread'
  executable(
    'govos-tests',
    concurrent_sources,
    'support/glib_for_tsan.cpp',
    dependencies: [support, simulated_cuda],
    export_dynamic: true,
  )
  subdir_done()
endif

programs = [
  executable(
    'govos-tests',
    concurrent_sources,
    'command/scoring_test.cpp',
    core_tests,
    'core/sam_test.cpp',
    'cuda/backend_test.cpp',
    'cuda/fault_test.cpp',
    analytics.found() ? 'gst/analytics_test.cpp' : [],
    'gst/appearance_test.cpp',
    'gst/camera_test.cpp',
    'gst/changes_test.cpp',
    'gst/choice_test.cpp',
    'gst/confirmation_test.cpp',
    'gst/edges_test.cpp',
    'gst/idle_test.cpp',
    'gst/imported_flow_test.cpp',
    'gst/lines_test.cpp',
    'gst/live_test.cpp',
    'gst/load_test.cpp',
    'gst/long_shot_test.cpp',
    'gst/neighbours_test.cpp',
    'gst/objects_test.cpp',
    'gst/overlay_test.cpp',
    'gst/pictures_test.cpp',
    'gst/prior_test.cpp',
    'gst/prompts_test.cpp',
    'gst/rates_test.cpp',
    'gst/scenes_test.cpp',
    'gst/time_test.cpp',
    cpp_args: '-DGOVOS_SIMULATED_DEVICE',
    dependencies: [support, simulated_cuda, eigen],
  ),
  executable('govos-allocation-tests', 'core/allocation_test.cpp', dependencies: [support, cuda]),
]
if have_cuda
  programs += executable('govos-gpu-tests', 'cuda/backend_test.cpp', dependencies: [support, cuda])
endif
foreach program : programs
  test(program.name(), program, protocol: 'gtest', timeout: 600)
endforeach
