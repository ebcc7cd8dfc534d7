project(
  'govos',
  'c',
  'cpp',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2', 'b_ndebug=if-release',
    'unity=on', 'unity_size=8'],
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
if get_option('python').enabled()
  subdir('python')
endif
have_plugin = get_option('plugin').allowed()
have_tools = false
if have_plugin
  subdir('gst')
  subdir('command')
endif
if have_tools
  subdir('tools')
endif

tests = get_option('tests').require(have_tools or not have_plugin, error_message: 'tests need the tools')
gtest = dependency('gmock', required: tests)
if gtest.found()
  subdir('tests')
endif
if gtest.found() and have_plugin
  subdir('examples')
  subdir('benchmarks')
endif
