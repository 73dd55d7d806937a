# The files that are compiled once for each instruction set.
kernel_sources = files(
  'render/tiled/bin.c',
  'render/tiled/layered.c',
  'render/tiled/multisample.c',
  'render/tiled/pixels.c',
  'render/tiled/points.c',
  'render/tiled/prepare.c',
  'render/tiled/raster.c',
  'render/tiled/shade.c',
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

renderer_library = static_library(
  'renderer',
  files(
    'base/cores.c',
    'base/error.c',
    'base/memory.c',
    'base/names.c',
    'base/output.c',
    'base/path.c',
    'base/pool.c',
    'base/report.c',
    'base/sort.c',
    'base/source.c',
    'base/temporary.c',
    'base/unicode.c',
    'image/canvas.c',
    'image/image.c',
    'image/texture.c',
    'image/tiny_font.c',
    'mesh/creases.c',
    'mesh/ears.c',
    'mesh/fans.c',
    'mesh/locality.c',
    'mesh/mesh.c',
    'mesh/normals.c',
    'mesh/rim.c',
    'mesh/seams.c',
    'mesh/smoothing.c',
    'mesh/tidy.c',
    'mesh/weld.c',
    'render/clip.c',
    'render/effects/eye_dome.c',
    'render/effects/grid.c',
    'render/effects/lines.c',
    'render/frame.c',
    'render/lights.c',
    'render/renderer.c',
    'render/samples.c',
    'render/simd.c',
    'render/surfaces.c',
    'render/textbook/fill.c',
    'render/textbook/scanline.c',
    'render/tiled/tiled.c',
    'render/underlay.c',
    'render/view.c',
    'scene/animate.c',
    'scene/asset.c',
    'scene/camera.c',
    'scene/clusters.c',
    'scene/deform.c',
    'scene/framing.c',
    'scene/geometry.c',
    'scene/graph.c',
    'scene/material.c',
    'scene/measure.c',
    'scene/outline.c',
    'scene/parts.c',
    'scene/scene.c',
    'scene/stretch.c',
    'scene/strokes.c',
    'scene/subset.c',
    'scene/tangents.c',
    'scene/transform.c',
  ),
  link_whole: kernels,
  c_args: strict,
  include_directories: includes,
  dependencies: basics,
)
renderer = declare_dependency(link_with: renderer_library, include_directories: includes, dependencies: basics)

if not get_option('viewer')
  subdir_done()
endif

libraries = [
  dependency('sdl2', version: '>=2.0.18', fallback: ['sdl2', 'sdl2_dep'], default_options: ['test=false'], include_type: 'system'),
  dependency('SDL2_image', fallback: ['sdl2_image', 'sdl2_image_dep'], default_options: ['test=false'], include_type: 'system'),
  dependency('SDL2_ttf', version: '>=2.0.18', include_type: 'system'),
  dependency('fontconfig', include_type: 'system'),
  dependency('libpng', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
  dependency('jansson', version: '>=2.11', include_type: 'system'),
  dependency('libzip', include_type: 'system'),
  dependency('expat', include_type: 'system'),
  dependency('liblzf', include_type: 'system'),
  cc.find_library('meshoptimizer', has_headers: 'meshoptimizer.h'),
]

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
configure_file(output: 'config.h', configuration: config)

application_library = static_library(
  'application',
  files(
    'app/browse.c',
    'app/card.c',
    'app/keys.c',
    'app/loader.c',
    'app/mouse.c',
    'app/overlays.c',
    'app/redraw.c',
    'app/screenshot.c',
    'app/state.c',
    'app/watch.c',
    'app/wheel.c',
    'cli/batch.c',
    'cli/benchmark.c',
    'cli/guard.c',
    'cli/help.c',
    'cli/info.c',
    'cli/json.c',
    'cli/meter.c',
    'cli/naming.c',
    'compose/composer.c',
    'compose/panels.c',
    'document/document.c',
    'document/inputs.c',
    'formats/archive.c',
    'formats/arrays/mat.c',
    'formats/arrays/meaning.c',
    'formats/arrays/npy.c',
    'formats/arrays/pickle.c',
    'formats/arrays/table.c',
    'formats/arrays/unpickle.c',
    'formats/blocks.c',
    'formats/clouds/columns.c',
    'formats/clouds/las.c',
    'formats/clouds/pcd.c',
    'formats/clouds/xyz.c',
    'formats/finish.c',
    'formats/gltf/accessors.c',
    'formats/gltf/animations.c',
    'formats/gltf/buffers.c',
    'formats/gltf/draco.c',
    'formats/gltf/file.c',
    'formats/gltf/gltf.c',
    'formats/gltf/materials.c',
    'formats/gltf/meshes.c',
    'formats/gltf/nodes.c',
    'formats/helper.c',
    'formats/images/image_in.c',
    'formats/images/image_out.c',
    'formats/images/image_size.c',
    'formats/images/png_scene.c',
    'formats/import.c',
    'formats/locate.c',
    'formats/model.c',
    'formats/number.c',
    'formats/number_lines.c',
    'formats/obj/mtl.c',
    'formats/obj/mtl_parse.c',
    'formats/obj/obj.c',
    'formats/obj/obj_block.c',
    'formats/off.c',
    'formats/ply/ply.c',
    'formats/ply/ply_binary.c',
    'formats/ply/ply_header.c',
    'formats/ply/ply_record.c',
    'formats/ply/ply_text.c',
    'formats/reader.c',
    'formats/sniff.c',
    'formats/stl/stl_binary.c',
    'formats/stl/stl_text.c',
    'formats/text.c',
    'formats/textures.c',
    'formats/threemf/objects.c',
    'formats/threemf/paint.c',
    'formats/threemf/properties.c',
    'formats/threemf/slicer.c',
    'formats/threemf/threemf.c',
    'formats/threemf/xml.c',
    'formats/unpack.c',
    'image/font.c',
    'options/command.c',
    'options/parse.c',
    'options/print.c',
    'options/scene_file.c',
    'options/table.c',
    'window/loop.c',
    'window/remote_x11.c',
    'window/window.c',
  ),
  c_args: strict,
  dependencies: [renderer, libraries],
)
application = declare_dependency(link_with: application_library, dependencies: [renderer, libraries])

viewer_sources = files('main.c')
manual_sources = files('cli/manual.c')
import_sources = files(
  'import/assimp/files.c',
  'import/assimp/main.c',
  'import/assimp/materials.c',
  'import/assimp/mend.c',
  'import/assimp/nodes.c',
  'import/assimp/smoothing.c',
)
