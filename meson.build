project(
  'trifill',
  'c',
  version: '1.1.0',
  meson_version: '>=0.62',
  default_options: ['c_std=c17', 'cpp_std=c++17', 'buildtype=release', 'b_ndebug=if-release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
fs = import('fs')

add_project_arguments(
  '-D_GNU_SOURCE',
  # Fused multiply-add rounds differently, and every CPU must draw the same pixels.
  '-ffp-contract=off',
  '-fno-math-errno',
  # Vectors of ints and floats are stored in each other's arrays.
  '-fno-strict-aliasing',
  cc.get_supported_arguments('-Wno-psabi', '-Wno-missing-field-initializers', '-Wno-format-truncation'),
  language: 'c',
)
strict = cc.get_supported_arguments(
  '-Wconversion',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wformat-security',
  '-Wimplicit-fallthrough',
)
includes = include_directories('.', 'src')

# Only cglm's inline functions are used, so its library is not linked.
cglm = dependency('cglm', fallback: ['cglm', 'cglm_dep'], include_type: 'system').partial_dependency(
  compile_args: true,
  includes: true,
)
basics = [cglm, dependency('threads'), cc.find_library('m', required: false)]

subdir('src')
if get_option('viewer')
  executable('trifill-view', viewer_sources, c_args: strict, dependencies: program, install: true)

  helpers = {}
  assimp = dependency('assimp', required: get_option('assimp'), include_type: 'system')
  if assimp.found()
    helpers += {'import': [import_sources, [io, assimp]]}
  endif
  matio = dependency('matio', required: get_option('matio'), include_type: 'system')
  if matio.found()
    helpers += {'mat': ['src/helpers/mat.c', matio]}
  endif
  if add_languages('cpp', required: get_option('draco'), native: false)
    draco = meson.get_compiler('cpp').find_library(
      'draco',
      has_headers: 'draco/compression/decode.h',
      required: get_option('draco'),
    )
    if draco.found()
      helpers += {'draco': ['src/helpers/draco.cpp', draco]}
    endif
  endif
  foreach name, helper : helpers
    executable(
      'trifill-' + name,
      'src/helpers/answer.c',
      helper[0],
      c_args: strict,
      include_directories: includes,
      dependencies: helper[1],
      install: true,
      install_dir: helper_dir,
    )
  endforeach

  manual = executable('trifill-manual', manual_sources, c_args: strict, dependencies: program)
  subdir('assets')
endif
if get_option('tests')
  subdir('tests')
endif
