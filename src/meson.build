# The files that are compiled once for each instruction set.
kernel_sources = files(
  'render/passes/backdrop.c',
  'render/passes/enlarge.c',
  'render/passes/gtao.c',
  'render/passes/sky.c',
  'render/tiled/bin.c',
  'render/tiled/points.c',
  'render/tiled/raster/layered.c',
  'render/tiled/raster/raster.c',
  'render/tiled/shade/msaa.c',
  'render/tiled/shade/pixels.c',
  'render/tiled/shade/prepare.c',
  'render/tiled/shade/shade.c',
  'render/tiled/tile.c',
)
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mbmi', '-mbmi2', '-mpopcnt']
  instruction_sets += {
    'avx2': avx2 + ['-DLANES_AVX2'],
    'avx512': avx2 + ['-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl', '-DLANES_AVX512'],
  }
endif
kernels = []
foreach name, flags : instruction_sets
  kernels += static_library(
    'kernels-' + name,
    kernel_sources,
    c_args: strict + flags,
    include_directories: includes,
    dependencies: basics,
    pic: true,
  )
endforeach

# Core draws a scene. It needs only the C library, threads and cglm.
core_library = static_library(
  'core',
  files(
    'base/cores.c',
    'base/error.c',
    'base/files/output.c',
    'base/files/path.c',
    'base/files/scope.c',
    'base/files/source.c',
    'base/files/temporary.c',
    'base/memory.c',
    'base/names.c',
    'base/pool.c',
    'base/report.c',
    'base/sort.c',
    'base/unicode.c',
    'base/warnings.c',
    'image/environment.c',
    'image/fitted_palette.c',
    'image/image.c',
    'image/studio.c',
    'image/texture.c',
    'image/viridis.c',
    'mesh/boundary.c',
    'mesh/ears.c',
    'mesh/fans.c',
    'mesh/feature_edges.c',
    'mesh/locality.c',
    'mesh/mesh.c',
    'mesh/normals/creases.c',
    'mesh/normals/normals.c',
    'mesh/normals/smoothing.c',
    'mesh/partition.c',
    'mesh/seams.c',
    'mesh/tidy.c',
    'mesh/weld.c',
    'asset/animate.c',
    'asset/asset.c',
    'asset/clusters.c',
    'asset/geometry.c',
    'asset/graph.c',
    'asset/join.c',
    'asset/material.c',
    'asset/points_lines.c',
    'asset/stretch.c',
    'asset/tangents.c',
    'asset/transform.c',
    'scene/circles.c',
    'scene/deform.c',
    'scene/detail/detail.c',
    'scene/detail/simplify.c',
    'scene/features.c',
    'scene/measure.c',
    'scene/outline.c',
    'scene/paint.c',
    'scene/parts.c',
    'scene/scene.c',
    'scene/section/cutting.c',
    'scene/section/loops.c',
    'scene/section/section.c',
    'scene/section/shades.c',
    'scene/strays.c',
    'scene/subset.c',
    'camera/camera.c',
    'camera/framing.c',
    'render/clip.c',
    'render/frame.c',
    'render/glass.c',
    'render/governor.c',
    'render/inspect/pick.c',
    'render/inspect/probe.c',
    'render/inspect/show.c',
    'render/lights.c',
    'render/passes/backlight.c',
    'render/passes/depth.c',
    'render/passes/edges.c',
    'render/passes/grid.c',
    'render/passes/ground_shadow.c',
    'render/passes/lines.c',
    'render/passes/occlusion.c',
    'render/passes/points_lines.c',
    'render/passes/shadows.c',
    'render/plan.c',
    'render/renderer.c',
    'render/simd.c',
    'render/supersample.c',
    'render/surfaces.c',
    'render/textbook/fill.c',
    'render/textbook/scanline.c',
    'render/tiled/tiled.c',
    'render/view.c',
  ),
  link_whole: kernels,
  c_args: strict,
  include_directories: includes,
  dependencies: basics,
)
core = declare_dependency(link_with: core_library, include_directories: includes, dependencies: basics)

if not get_option('viewer')
  subdir_done()
endif

libzip = dependency('libzip', include_type: 'system')
if get_option('window')
  sdl = [
    dependency('sdl2', version: '>=2.0.18', fallback: ['sdl2', 'sdl2_dep'], default_options: ['test=false'], include_type: 'system'),
    dependency('SDL2_image', fallback: ['sdl2_image', 'sdl2_image_dep'], default_options: ['test=false'], include_type: 'system'),
  ]
else
  sdl = [dependency('SDL2_image', required: false, allow_fallback: false, include_type: 'system')]
endif
isal = dependency('libisal', required: get_option('isal'), include_type: 'system')
io_dependencies = [
  core,
  dependency('libpng', include_type: 'system'),
  dependency('libjpeg', include_type: 'system'),
  dependency('libwebp', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
  dependency('jansson', version: '>=2.11', include_type: 'system'),
  dependency('dl'),
  dependency('expat', include_type: 'system'),
  dependency('liblzf', include_type: 'system'),
  dependency('freetype2', include_type: 'system'),
  dependency('fontconfig', include_type: 'system'),
  cc.find_library('gif', has_headers: 'gif_lib.h'),
  cc.find_library('meshoptimizer', has_headers: 'meshoptimizer.h'),
]
# These are loaded when they are needed, so only their headers are used.
foreach library : [libzip, isal] + sdl
  io_dependencies += library.partial_dependency(compile_args: true, includes: true)
endforeach

# The program finds its files from where it is, so an installed tree can be moved.
asset_dir = get_option('datadir') / 'trifill'
helper_dir = get_option('libexecdir') / 'trifill'
to_prefix = fs.is_absolute(get_option('bindir')) ? get_option('prefix') : '.'
if to_prefix == '.'
  foreach part : get_option('bindir').split('/')
    to_prefix = to_prefix == '.' ? '..' : to_prefix / '..'
  endforeach
endif
config = configuration_data()
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('INSTALLED_ASSETS', to_prefix / asset_dir)
config.set_quoted('INSTALLED_HELPERS', to_prefix / helper_dir)
from_library = '.'
foreach part : get_option('libdir').split('/')
  from_library = from_library / '..'
endforeach
config.set_quoted('HELPERS_FROM_LIBRARY', from_library / helper_dir)
config.set_quoted('CONFIGURED_HELPERS', get_option('prefix') / helper_dir)
config.set10('HAS_SDL_IMAGE', sdl[-1].found())
config.set10('HAS_ISAL', isal.found())
configure_file(output: 'config.h', configuration: config)

# Io reads and writes files, and composes whole pictures. It links neither SDL nor X11.
io_library = static_library(
  'io',
  files(
    'formats/archives/archive.c',
    'formats/archives/unpack.c',
    'formats/arrays/mat.c',
    'formats/arrays/meaning.c',
    'formats/arrays/npy.c',
    'formats/arrays/pickle.c',
    'formats/arrays/table.c',
    'formats/arrays/unpickle.c',
    'formats/clouds/columns.c',
    'formats/clouds/fields.c',
    'formats/clouds/header.c',
    'formats/clouds/las.c',
    'formats/clouds/pcd.c',
    'formats/clouds/ptx.c',
    'formats/clouds/xyz.c',
    'formats/common/blocks.c',
    'formats/common/budget.c',
    'formats/common/locate.c',
    'formats/common/number.c',
    'formats/common/number_lines.c',
    'formats/common/reader.c',
    'formats/common/text.c',
    'formats/common/textures.c',
    'formats/external/helper.c',
    'formats/external/import.c',
    'formats/external/receive.c',
    'formats/finish.c',
    'formats/gltf/accessors.c',
    'formats/gltf/animations.c',
    'formats/gltf/buffers.c',
    'formats/gltf/draco.c',
    'formats/gltf/file.c',
    'formats/gltf/gltf.c',
    'formats/gltf/lights.c',
    'formats/gltf/materials.c',
    'formats/gltf/meshes.c',
    'formats/gltf/nodes.c',
    'formats/images/dds.c',
    'formats/images/decoders.c',
    'formats/images/gif_out.c',
    'formats/images/image_in.c',
    'formats/images/image_out.c',
    'formats/images/image_size.c',
    'formats/images/jpeg.c',
    'formats/images/panorama.c',
    'formats/images/png_out.c',
    'formats/images/png_scene.c',
    'formats/images/sdl_decode.c',
    'formats/model.c',
    'formats/obj/mtl.c',
    'formats/obj/mtl_parse.c',
    'formats/obj/obj.c',
    'formats/obj/obj_block.c',
    'formats/off/off.c',
    'formats/ply/ply.c',
    'formats/ply/ply_binary.c',
    'formats/ply/ply_header.c',
    'formats/ply/ply_record.c',
    'formats/ply/ply_splats.c',
    'formats/ply/ply_text.c',
    'formats/refusals.c',
    'formats/salvage.c',
    'formats/sniff.c',
    'formats/stl/stl_binary.c',
    'formats/stl/stl_text.c',
    'formats/threemf/brush.c',
    'formats/threemf/filaments.c',
    'formats/threemf/objects.c',
    'formats/threemf/paint.c',
    'formats/threemf/properties.c',
    'formats/threemf/slicer.c',
    'formats/threemf/threemf.c',
    'formats/threemf/xml.c',
    'options/command.c',
    'options/defaults.c',
    'options/look.c',
    'options/parse.c',
    'options/print.c',
    'options/scene_file.c',
    'options/table.c',
    'document/assemble.c',
    'document/document.c',
    'document/info.c',
    'document/inputs.c',
    'document/json.c',
    'document/models.c',
    'document/open.c',
    'document/workload.c',
    'compose/canvas.c',
    'compose/composer.c',
    'compose/font.c',
    'compose/legend.c',
    'compose/panels.c',
    'compose/text_grid.c',
    'compose/tiny_font.c',
    'compose/triad.c',
  ),
  c_args: strict,
  dependencies: io_dependencies,
)
io = declare_dependency(link_with: io_library, dependencies: io_dependencies)

if get_option('python')
  python = import('python').find_installation()
  package_dir = python.get_install_dir(pure: false) / 'trifill'
  helper_dir = package_dir
  python.install_sources(
    'python/trifill/__init__.py',
    'python/trifill/_arrays.py',
    'python/trifill/_library.py',
    'python/trifill/py.typed',
    subdir: 'trifill',
    pure: false,
  )
endif
subdir('api')

# The program: the viewer, its two front ends, and the commands that need no screen.
program_dependencies = [io]
window_sources = files('window/absent.c')
if get_option('window')
  program_dependencies += sdl
  window_sources = files('window/events.c', 'window/loop.c', 'window/remote_x11.c', 'window/window.c')
endif
program_library = static_library(
  'program',
  window_sources,
  files(
    'app/background.c',
    'app/files/browse.c',
    'app/files/loader.c',
    'app/files/screenshot.c',
    'app/files/watch.c',
    'app/input/keys.c',
    'app/input/mouse.c',
    'app/input/views.c',
    'app/input/wheel.c',
    'app/redraw.c',
    'app/stage.c',
    'app/state.c',
    'app/tools/aim.c',
    'app/tools/facts.c',
    'app/tools/light_handles.c',
    'app/tools/magnifier.c',
    'app/tools/opener.c',
    'app/tools/parts_list.c',
    'app/tools/playback.c',
    'app/tools/replay.c',
    'app/tools/ruler.c',
    'app/tools/slicing.c',
    'app/ui/card.c',
    'app/ui/menu.c',
    'app/ui/overlays.c',
    'app/ui/toolbar.c',
    'app/viewer.c',
    'terminal/abilities.c',
    'terminal/display.c',
    'terminal/graphics/blocks.c',
    'terminal/graphics/graphics.c',
    'terminal/graphics/inline_png.c',
    'terminal/graphics/placeholders.c',
    'terminal/graphics/sixel.c',
    'terminal/input.c',
    'terminal/loop.c',
    'terminal/pacing.c',
    'terminal/preview.c',
    'terminal/tmux.c',
    'terminal/tty.c',
    'cli/array_out.c',
    'cli/batch.c',
    'cli/benchmark.c',
    'cli/guard.c',
    'cli/help.c',
    'cli/meter.c',
    'cli/naming.c',
    'cli/pixel_probe.c',
    'cli/reference.c',
  ),
  c_args: strict,
  dependencies: program_dependencies,
  build_by_default: false,
)
program = declare_dependency(link_with: program_library, dependencies: program_dependencies)

viewer_sources = files('main.c')
manual_sources = files('cli/manual.c')
import_sources = files(
  'helpers/assimp/clips.c',
  'helpers/assimp/files.c',
  'helpers/assimp/main.c',
  'helpers/assimp/materials.c',
  'helpers/assimp/mend.c',
  'helpers/assimp/nodes.c',
  'helpers/assimp/rigs.c',
  'helpers/assimp/smoothing.c',
  'helpers/send.c',
)
cad_sources = files(
  'helpers/cad/assembly.cpp',
  'helpers/cad/main.c',
  'helpers/cad/patches.cpp',
  'helpers/cad/read.cpp',
  'helpers/send.c',
)
