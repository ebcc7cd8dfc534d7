# What learned appearance reads at run time. It lies in one folder, here as it does when installed.
models_folder = get_option('libdir') / 'govos'
downloads = '..' / get_option('downloads')
have_appearance = get_option('appearance').require(
  import('fs').exists(downloads / 'u2netp.onnx'),
  error_message: 'run tools/fetch.sh first',
).allowed()
summary('Learned appearance', have_appearance, bool_yn: true)
if not have_appearance
  subdir_done()
endif

runtime_includes = include_directories(downloads, is_system: true)
foreach file : ['head.onnx', downloads / 'trunk.onnx', downloads / 'u2netp.onnx', downloads / 'libonnxruntime.so.1']
  configure_file(input: file, output: '@PLAINNAME@', copy: true, install_dir: models_folder)
endforeach
install_data(
  'README.md',
  downloads / 'LICENSE.onnxruntime',
  downloads / 'LICENSE.trunk',
  downloads / 'LICENSE.u2netp',
  install_dir: get_option('datadir') / 'doc/govos/models',
)
