# What learned appearance reads at run time. It lies in one folder, here as it does when installed.
models_folder = get_option('libdir') / 'govos'
downloads = '..' / get_option('downloads')
have_appearance = get_option('appearance').require(
  import('fs').exists(downloads / 'dinov2.onnx'),
  error_message: 'run tools/fetch.sh first',
).allowed()
summary('Learned appearance', have_appearance, bool_yn: true)
if not have_appearance
  subdir_done()
endif

foreach file : [
  'neck.onnx',
  'head.onnx',
  'affinity.onnx',
  'classifier.onnx',
  'confirmer.onnx',
  downloads / 'dinov2.onnx',
  downloads / 'dinov2-float.onnx',
  downloads / 'libgovos-ort.so.1',
]
  configure_file(input: file, output: '@PLAINNAME@', copy: true, install_dir: models_folder)
endforeach
# What the flags of tools/fetch.sh have added.
foreach extra : ['provider', 'sam2']
  if import('fs').is_dir(downloads / extra)
    source = meson.current_source_dir() / downloads / extra
    run_command('ln', '-sfn', source, meson.current_build_dir() / extra, check: true)
    install_subdir(downloads / extra, install_dir: models_folder)
  endif
endforeach
install_data(
  'README.md',
  downloads / 'LICENSE.onnxruntime',
  downloads / 'LICENSE.dinov2',
  install_dir: get_option('datadir') / 'doc/govos/models',
)
