support_library = static_library('support', 'support/shapes.c', 'support/pictures.c', dependencies: renderer)
support = declare_dependency(link_with: support_library, include_directories: '.', dependencies: renderer)

executable('trifill-digest', 'digest.c', dependencies: support)

if not get_option('viewer')
  subdir_done()
endif

osmesa = dependency('osmesa', include_type: 'system')
peer = declare_dependency(
  link_with: static_library('peer', 'support/peer.c', dependencies: [support, osmesa]),
  dependencies: [support, osmesa],
)

cmocka = dependency('cmocka', include_type: 'system')
foreach name : ['basics', 'geometry', 'renderers', 'shaders']
  test(name, executable(name, 'unit' / name + '.c', dependencies: [support, application, cmocka]), timeout: 600)
endforeach
test(
  'llvmpipe',
  executable('llvmpipe', 'unit/llvmpipe.c', 'bench/scenes.c', dependencies: [peer, application, cmocka]),
  timeout: 600,
)

if get_option('fuzz')
  executable('trifill-fuzz', 'fuzz/fuzz.c', link_args: '-fsanitize=fuzzer', dependencies: [support, application])
else
  # So that it is compiled and linted with the rest.
  static_library('fuzz', 'fuzz/fuzz.c', dependencies: [support, application])
endif

executable(
  'trifill-bench',
  'bench/bench.c',
  'bench/scenes.c',
  link_args: '-Wl,--wrap=pool_run',
  dependencies: [peer, application],
)
