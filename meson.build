project(
  'govos',
  'c',
  'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2', 'b_ndebug=if-release'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  '-DGOVOS_VERSION="@0@"'.format(meson.project_version()),
  '-fvisibility=hidden',
  # These three let plain loops vectorise. None of them changes what NaN does.
  '-fopenmp-simd',
  '-fno-math-errno',
  '-fno-trapping-math',
  # A multiplication and an addition round the same way in every back end.
  '-ffp-contract=off',
  # A designated initialiser is meant to leave the other members at their defaults.
  '-Wno-missing-field-initializers',
  language: 'cpp',
)

subdir('models')
subdir('core')
subdir('cuda')
subdir('gst')
subdir('command')
if have_tools
  subdir('tools')
endif

gtest = dependency('gmock', required: get_option('tests').require(have_tools, error_message: 'tests need the tools'))
if gtest.found()
  subdir('tests')
  subdir('examples')
  subdir('benchmarks')
endif
