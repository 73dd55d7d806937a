project(
  'trifill',
  'c',
  version: '1.2.0',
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
  helpers = {}
  assimp = dependency('assimp', required: get_option('assimp'), include_type: 'system')
  if assimp.found()
    helpers += {'import': [import_sources, [io, assimp]]}
  endif
  matio = dependency('matio', required: get_option('matio'), include_type: 'system')
  if matio.found()
    helpers += {'mat': ['src/helpers/mat.c', matio]}
  endif
  if add_languages('cpp', required: get_option('draco').enabled() or get_option('occt').enabled(), native: false)
    cpp = meson.get_compiler('cpp')
    draco = cpp.find_library(
      'draco',
      has_headers: 'draco/compression/decode.h',
      required: get_option('draco'),
    )
    if draco.found()
      helpers += {'draco': ['src/helpers/draco.cpp', draco]}
    endif

    # OpenCASCADE has no pkg-config file, and version 7.8 renamed its readers.
    occt_headers = []
    foreach prefix : get_option('occt').disabled() ? [] : ['/usr', '/usr/local', '/opt/homebrew', get_option('prefix')]
      if occt_headers.length() == 0 and fs.is_file(prefix / 'include/opencascade/STEPCAFControl_Reader.hxx')
        occt_headers = ['-isystem', prefix / 'include/opencascade']
      endif
    endforeach
    if get_option('occt').require(occt_headers.length() > 0, error_message: 'its headers were not found').allowed()
      occt = [io, declare_dependency(compile_args: occt_headers)]
      is_renamed = cpp.find_library('TKDESTEP', required: false).found()
      readers = is_renamed ? 'DESTEP DEIGES' : 'XDESTEP XDEIGES STEP STEPBase IGES'
      foreach name : (readers + ' XSBase XCAF LCAF Mesh TopAlgo BRep GeomBase G3d G2d Math ernel').split()
        occt += cpp.find_library('TK' + name)
      endforeach
      helpers += {'cad': [cad_sources, occt]}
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
endif
if get_option('viewer') and not get_option('python')
  executable('trifill-view', viewer_sources, c_args: strict, dependencies: program, install: true)
  manual = executable('trifill-manual', manual_sources, c_args: strict, dependencies: program)
  subdir('assets')
endif
if get_option('tests')
  subdir('tests')
endif
