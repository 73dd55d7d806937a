project(
  'trifill',
  'c',
  version: '1.0.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c17', 'buildtype=release', 'warning_level=2'],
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
  executable('trifill-view', viewer_sources, c_args: strict, dependencies: application, install: true)

  assimp = dependency('assimp', required: get_option('assimp'), include_type: 'system')
  if assimp.found()
    executable(
      'trifill-import',
      import_sources,
      c_args: strict,
      dependencies: [application, assimp],
      install: true,
      install_dir: helper_dir,
    )
  endif

  manual = executable('trifill-manual', manual_sources, c_args: strict, dependencies: application)
  subdir('assets')
endif
if get_option('tests')
  subdir('tests')
endif
