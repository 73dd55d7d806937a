# Copied into the build folder too, where the program finds them before it is installed.
foreach demo : [
  'ball.mtl',
  'ball.obj',
  'ball.trifill',
  'bearing.obj',
  'crossing.obj',
  'crossing.trifill',
  'fish.glb',
  'knot.mtl',
  'knot.obj',
  'knot.png',
  'knot.trifill',
  'materials.glb',
  'shell.obj',
  'shell.trifill',
]
  configure_file(input: demo, output: demo, copy: true, install_dir: asset_dir)
endforeach

types = 'model/obj;model/stl;model/x.stl-ascii;model/x.stl-binary;application/vnd.ply;'
types += 'model/gltf+json;model/gltf-binary;model/3mf;application/vnd.off;application/vnd.las;application/x-pcd;'
types += 'application/x-xyz-points;'
if assimp.found()
  types += 'application/vnd.fbx;model/vnd.collada+xml;image/x-3ds;'
endif
if helpers.has_key('cad')
  types += 'model/step;model/iges;'
endif
desktop = {'PROGRAM': get_option('prefix') / get_option('bindir') / 'trifill-view', 'TYPES': types}
foreach name, folder : {'trifill.desktop': 'applications', 'trifill.thumbnailer': 'thumbnailers'}
  configure_file(input: name + '.in', output: name, configuration: desktop, install_dir: get_option('datadir') / folder)
endforeach
install_data('trifill.svg', install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps')
install_data('trifill.xml', install_dir: get_option('datadir') / 'mime/packages')

if meson.can_run_host_binaries()
  foreach part : [
    ['man', 'trifill-view.1', get_option('mandir') / 'man1'],
    ['completion', 'trifill-view', get_option('datadir') / 'bash-completion/completions'],
  ]
    custom_target(output: part[1], command: [manual, part[0]], capture: true, install: true, install_dir: part[2])
  endforeach
endif
