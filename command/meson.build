tools_need = []
foreach name : ['gstreamer-app-1.0', 'gstreamer-pbutils-1.0', 'gdk-pixbuf-2.0', 'CLI11']
  tools_need += dependency(name, include_type: 'system', required: get_option('tools'))
endforeach
# Module by module: opencv4.pc would bring in all fifty.
opencv_headers = declare_dependency(compile_args: '-isystem/usr/include/opencv4')
foreach module : ['core', 'imgproc']
  tools_need += cpp.find_library(
    'opencv_' + module,
    has_headers: 'opencv2/@0@.hpp'.format(module),
    header_dependencies: opencv_headers,
    required: get_option('tools'),
  )
endforeach

have_tools = true
foreach need : tools_need
  have_tools = have_tools and need.found()
endforeach
summary('govos command', have_tools, bool_yn: true)
if not have_tools
  subdir_done()
endif

tools_need += [opencv_headers, elements]
tools = declare_dependency(
  link_with: static_library(
    'govos-tools',
    files(
      'demo/scene.cpp',
      'eval/boxes.cpp',
      'eval/dataset.cpp',
      'eval/evaluate.cpp',
      'eval/metrics.cpp',
      'eval/scorer.cpp',
      'media/container.cpp',
      'media/pictures.cpp',
      'media/source.cpp',
      'pipeline/pipeline.cpp',
      'pipeline/stages.cpp',
      'segment/destination.cpp',
      'segment/segment.cpp',
      'segment/writers.cpp',
    ),
    dependencies: tools_need,
  ),
  include_directories: '.',
  dependencies: tools_need,
)
command_main = files('main.cpp')
