python = import('python').find_installation(pure: false)

folder_of = 'import importlib.util, sys; print(importlib.util.find_spec(sys.argv[1]).submodule_search_locations[0])'
nanobind = run_command(python, '-c', folder_of, 'nanobind', check: true).stdout().strip()
onnxruntime = run_command(python, '-c', folder_of, 'onnxruntime', check: true).stdout().strip()

module = python.extension_module(
  '_core',
  'keywords.cpp',
  'module.cpp',
  'stream.cpp',
  nanobind / 'src/nb_combined.cpp',
  cpp_args: [
    '-isystem' + nanobind / 'include',
    '-isystem' + nanobind / 'ext/robin_map/include',
    '-fno-strict-aliasing',
  ],
  dependencies: core,
  link_args: [same_unwinder, '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'],
  link_depends: 'exports.map',
  override_options: ['unity=off'],
  install: true,
  install_tag: 'python-runtime',
  subdir: 'govos',
)

package = python.get_install_dir() / 'govos'
runtime = custom_target(
  output: ['libgovos-ort.so.1', 'LICENSE.onnxruntime'],
  command: [python, files('../tools/unpack-runtime.py'), onnxruntime / '..', '@OUTDIR@'],
  install: true,
  install_dir: package / 'models',
  install_tag: 'python-runtime',
)
alias_target('python-package', module, runtime)

python.install_sources(
  'govos/__init__.py',
  'govos/_core.pyi',
  'govos/_results.py',
  'govos/_segmenter.py',
  'govos/_video.py',
  'govos/_weights.py',
  'govos/py.typed',
  subdir: 'govos',
)
# Our networks, and the scripts that convert the publishers' weights on first use.
foreach file : [
  'README.md',
  'affinity.onnx',
  'classifier.onnx',
  'confirmer.onnx',
  'head.onnx',
  'neck.onnx',
  'graph.py',
  'sam2.py',
  'sam2_decoder.py',
  'sam2_encoder.py',
  'sam2_memory.py',
  'seal.py',
  'trunk.py',
  'weights.txt',
]
  python.install_sources('../models' / file, subdir: 'govos/models')
endforeach
