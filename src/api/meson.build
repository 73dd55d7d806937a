api_library = static_library('api', 'arrays.c', 'context.c', 'draw.c', 'model.c', 'pixels.c', c_args: strict, dependencies: io)
exports = cc.get_supported_link_arguments('-Wl,--version-script=' + meson.current_source_dir() / 'exports.map')
linking = {'link_whole': api_library, 'dependencies': io, 'link_args': exports, 'link_depends': 'exports.map', 'install': true}

if get_option('python')
  shared_module('trifill', kwargs: linking, install_dir: package_dir)
  subdir_done()
endif

library = shared_library('trifill', kwargs: linking, soversion: 1)
install_headers('trifill.h')
trifill = declare_dependency(link_with: library, include_directories: '.', dependencies: basics)

objcopy = find_program('objcopy', required: false)
if objcopy.found()
  custom_target(
    'libtrifill.a',
    input: [api_library, io_library, core_library],
    output: 'libtrifill.a',
    command: [find_program('archive'), '@OUTPUT@', objcopy, find_program('ar'), ' '.join(cc.cmd_array()), '@INPUT@'],
    install: true,
    install_dir: get_option('libdir'),
  )
endif

# The codecs are named as flags, so that using the shared library needs none of their development packages.
import('pkgconfig').generate(
  name: 'trifill',
  description: 'Pictures, depth and masks of 3D models, drawn on the CPU',
  libraries: ['-L${libdir}', '-ltrifill'],
  libraries_private: '-lpng -ljpeg -lwebp -lgif -lz -ljansson -lexpat -llzf -lmeshoptimizer -lfontconfig -lfreetype -ldl -lm -pthread'.split(),
)
