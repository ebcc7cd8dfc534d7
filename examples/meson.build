executable(
  'print-boxes',
  'print_boxes.c',
  include_directories: meta_includes,
  dependencies: gstreamer + dependency('gstreamer-app-1.0'),
)
