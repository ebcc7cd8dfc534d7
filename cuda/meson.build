cuda_includes = include_directories('.')
nvcc = find_program('nvcc', '/usr/local/cuda/bin/nvcc', required: get_option('cuda'))
cuda_open = files('open.cpp')

flaw = ''
if nvcc.found()
  architectures = []
  lowest = 1000
  foreach number : get_option('gpu_architectures')
    architectures += '-gencode=arch=compute_@0@,code=sm_@0@'.format(number)
    lowest = number.to_int() < lowest ? number.to_int() : lowest
  endforeach
  assert(architectures.length() > 0, 'gpu_architectures is empty')
  # The driver compiles this PTX for any GPU that has no code of its own here.
  architectures += '-gencode=arch=compute_@0@,code=compute_@0@'.format(lowest)

  # Meson would take the year in nvcc's first lines for its version, so a trial decides.
  trial = run_command(
    nvcc, '-std=c++20', architectures, '-c', files('trial.cu'), '-o', '/dev/null',
    check: false,
  )
  # Static, so that the plugin loads on a machine with no CUDA libraries.
  toolkit = import('fs').parent(import('fs').parent(nvcc.full_path()))
  cuda_runtime = cpp.find_library(
    'cudart_static',
    dirs: [toolkit / 'lib64', toolkit / 'lib', '/usr/local/cuda/lib64'],
    static: true,
    required: false,
  )
  if trial.returncode() != 0
    flaw = trial.stderr().strip().split('\n')[0] + ' It needs CUDA 12 or newer.'
  elif not cuda_runtime.found()
    flaw = 'It lacks libcudart_static.a.'
  endif
endif
if flaw != ''
  flaw = '@0@ cannot build the CUDA back end: @1@'.format(nvcc.full_path(), flaw)
  assert(not get_option('cuda').enabled(), flaw)
  message(flaw)
endif
have_cuda = nvcc.found() and flaw == ''

if have_cuda
  # Meson's own CUDA support would make nvcc the linker of everything that uses this.
  device_code = custom_target(
    input: 'device_backend.cu',
    output: 'device_backend.o',
    depfile: 'device_backend.d',
    command: [
      nvcc, '-std=c++20', '-O2', '-c', '@INPUT@', '-o', '@OUTPUT@', '-MD', '-MF', '@DEPFILE@',
      architectures,
      '--fmad=false',
      '--expt-relaxed-constexpr',
      '-Xptxas=--warn-on-spills,--warn-on-local-memory-usage',
      '-Xcompiler=-fPIC,-fvisibility=hidden',
      get_option('werror') ? ['-Werror=all-warnings'] : [],
      '-I@CURRENT_SOURCE_DIR@', '-I@SOURCE_ROOT@/core', '-I@SOURCE_ROOT@/core/include',
    ],
  )
  cuda_needs = [cuda_runtime, dependency('dl'), cpp.find_library('rt')]
  cuda_sources = [cuda_open, device_code]
else
  cuda_needs = []
  cuda_sources = files('absent.cpp')
endif

cuda = declare_dependency(
  link_with: static_library('govos-cuda', cuda_sources, dependencies: core),
  include_directories: cuda_includes,
  dependencies: cuda_needs + core,
)
summary('CUDA back end', have_cuda, bool_yn: true)
