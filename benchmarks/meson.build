benchmark_tools = declare_dependency(include_directories: support_includes, dependencies: tools)
shared_sources = static_library('govos-benchmark-clips', 'clips.cpp', dependencies: benchmark_tools)
benchmark_needs = declare_dependency(link_with: shared_sources, dependencies: benchmark_tools)

executable(
  'govos-benchmark',
  'main.cpp',
  'kernels.cpp',
  'objects.cpp',
  'pipelines.cpp',
  'recorder.cpp',
  'stages.cpp',
  'streams.cpp',
  dependencies: [benchmark_needs, cuda],
)
executable('govos-cuda-traffic', 'cuda_traffic.cpp', dependencies: [benchmark_needs, simulated_cuda])

executable('govos-stages', 'dump_stages.cpp', dependencies: core)
executable('govos-tracks', 'dump_tracks.cpp', dependencies: core)

opencv_video = cpp.find_library(
  'opencv_video',
  has_headers: 'opencv2/video/tracking.hpp',
  header_dependencies: opencv_headers,
  required: false,
)
if opencv_video.found()
  executable('govos-opencv-flow', 'opencv_flow.cpp', dependencies: [benchmark_needs, cuda, opencv_video])
endif
