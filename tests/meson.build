support_library = static_library(
  'support',
  'support/dressing.c',
  'support/pictures.c',
  'support/shapes.c',
  include_directories: '.',
  dependencies: core,
)
support = declare_dependency(link_with: support_library, include_directories: '.', dependencies: core)

executable('trifill-digest', 'digest.c', dependencies: support)

if not get_option('viewer')
  subdir_done()
endif

foreach name : ['thumbnail', 'toolkit', 'training']
  executable('client-' + name, 'clients' / name + '.c', c_args: strict, dependencies: trifill)
endforeach

opengl = [dependency('egl', include_type: 'system'), dependency('opengl', include_type: 'system')]
peer = declare_dependency(
  link_with: static_library('peer', 'support/peer.c', 'support/peer_shaders.c', dependencies: [support, opengl]),
  dependencies: [support, opengl],
)

cmocka = dependency('cmocka', include_type: 'system')
assets = '-DASSETS="@0@"'.format(meson.project_source_root() / 'assets')
foreach name : ['basics', 'geometry', 'renderers', 'shaders', 'viewer']
  unit = executable(name, 'unit' / name + '.c', c_args: assets, dependencies: [support, program, cmocka])
  test(name, unit, timeout: 600)
endforeach
embree = cc.find_library('embree4', required: false)
oracles = {'llvmpipe': peer, 'rays': [support, embree.found() ? embree : cc.find_library('embree3')]}
foreach name, oracle : oracles
  sources = ['unit' / name + '.c', 'bench/scenes.c']
  test(name, executable(name, sources, dependencies: [oracle, program, cmocka]), timeout: 600)
endforeach

if get_option('fuzz')
  executable('trifill-fuzz', 'fuzz/fuzz.c', link_args: '-fsanitize=fuzzer', dependencies: [support, io, libzip])
else
  # So that it is compiled and linted with the rest.
  static_library('fuzz', 'fuzz/fuzz.c', dependencies: [support, io, libzip])
endif

executable(
  'trifill-bench',
  'bench/bench.c',
  'bench/cores.c',
  'bench/race.c',
  'bench/scenes.c',
  link_args: '-Wl,--wrap=pool_run',
  dependencies: [peer, program],
)

# So that it is compiled and linted even where there is a window.
static_library('absent', '../src/window/absent.c', c_args: strict, dependencies: io)
