tools_need = []
foreach name : ['gstreamer-app-1.0', 'gstreamer-pbutils-1.0', 'gdk-pixbuf-2.0', 'CLI11']
  tools_need += dependency(name, include_type: 'system', required: get_option('tools'))
endforeach
foreach name : ['libavcodec', 'libavfilter', 'libavformat', 'libavutil', 'libswresample']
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

# FFmpeg's headers need this before any of the C library's.
tools_need += [opencv_headers, elements, declare_dependency(compile_args: '-D__STDC_CONSTANT_MACROS=')]
tools = declare_dependency(
  link_with: static_library(
    'govos-tools',
    files(
      'demo/demo.cpp',
      'demo/scene.cpp',
      'demo/spoiler.cpp',
      'eval/boxes.cpp',
      'eval/dataset.cpp',
      'eval/evaluate.cpp',
      'eval/frame_rate.cpp',
      'eval/metrics.cpp',
      'eval/scorer.cpp',
      'eval/split.cpp',
      'eval/text_file.cpp',
      'eval/tracks.cpp',
      'json.cpp',
      'media/alpha.cpp',
      'media/channel.cpp',
      'media/connection.cpp',
      'media/converter.cpp',
      'media/damage_log.cpp',
      'media/deep_picture.cpp',
      'media/demuxer.cpp',
      'media/ffmpeg.cpp',
      'media/frames.cpp',
      'media/gif_frames.cpp',
      'media/mask_file.cpp',
      'media/mask_picture.cpp',
      'media/metadata.cpp',
      'media/muxer.cpp',
      'media/picture_order.cpp',
      'media/pictures.cpp',
      'media/png.cpp',
      'media/second_reading.cpp',
      'media/sound_encoder.cpp',
      'media/sound_track.cpp',
      'media/source.cpp',
      'media/span.cpp',
      'media/still.cpp',
      'media/tone_mapper.cpp',
      'media/video_encoder.cpp',
      'media/video_reader.cpp',
      'media/zero_runs.cpp',
      'messages.cpp',
      'pipeline/found.cpp',
      'pipeline/pipeline.cpp',
      'pipeline/stages.cpp',
      'scan/clips.cpp',
      'scan/event_finder.cpp',
      'scan/page.cpp',
      'scan/recording.cpp',
      'scan/scan.cpp',
      'segment/checks.cpp',
      'segment/coco_file.cpp',
      'segment/cutter.cpp',
      'segment/destination.cpp',
      'segment/job.cpp',
      'segment/json_lines.cpp',
      'segment/line_totals.cpp',
      'segment/mask_store.cpp',
      'segment/object_count.cpp',
      'segment/object_sheet.cpp',
      'segment/picture_folder.cpp',
      'segment/progress.cpp',
      'segment/results.cpp',
      'segment/segment.cpp',
      'segment/selection.cpp',
      'segment/signals.cpp',
      'segment/video_file.cpp',
      'segment/workspace.cpp',
    ),
    dependencies: tools_need,
  ),
  include_directories: '.',
  dependencies: tools_need,
)
install_data('completion.bash', rename: 'govos', install_dir: get_option('datadir') / 'bash-completion/completions')
man_template = files('govos.1.in')
command_main = files('flags.cpp', 'main.cpp')
