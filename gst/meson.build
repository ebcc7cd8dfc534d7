gstreamer = []
foreach name : ['gstreamer-1.0', 'gstreamer-base-1.0', 'gstreamer-video-1.0']
  gstreamer += dependency(name, version: '>= 1.20', include_type: 'system')
endforeach
# It came with GStreamer 1.24.
analytics = dependency('gstreamer-analytics-1.0', include_type: 'system', required: false)
summary('Analytics metas', analytics.found(), bool_yn: true)
meta_includes = include_directories('include')

# It leaves CudaDevices to whoever links it, so that the tests can supply a device.
elements_library = static_library(
  'govos-elements',
  files(
    analytics.found() ? 'analytics.cpp' : 'analytics_absent.cpp',
    'announcer.cpp',
    'chooser.cpp',
    'findings.cpp',
    'flow_import.cpp',
    'frame_store.cpp',
    'gstgovos.cpp',
    'gstgovosflow.cpp',
    'gstgovosoverlay.cpp',
    'gstgovosprior.cpp',
    'holding.cpp',
    'input_frame.cpp',
    'lag_meter.cpp',
    'metas.cpp',
    'options.cpp',
    'outlet.cpp',
    'plugin.cpp',
    'prior_join.cpp',
    'segmenter.cpp',
    'video.cpp',
  ),
  include_directories: [meta_includes, cuda_includes],
  dependencies: gstreamer + core + analytics,
  override_options: ['unity=off'], # The elements' files use the same private names.
)
elements = declare_dependency(
  link_with: elements_library,
  include_directories: [include_directories('.'), meta_includes],
  dependencies: gstreamer + core + analytics,
)

plugin = shared_module(
  'gstgovos',
  link_whole: elements_library,
  dependencies: gstreamer + cuda,
  link_args: [same_unwinder, '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'],
  link_depends: 'exports.map',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
install_headers('include/govos/meta.h', subdir: 'govos')

import('pkgconfig').generate(
  name: 'govos',
  description: 'Cuts the main moving object out of a video: the core library, and the metas of the plugin',
  libraries: ['-L${libdir}', '-lgovos'],
  requires: ['gstreamer-1.0', 'gstreamer-video-1.0'],
)
