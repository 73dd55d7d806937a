support_library = static_library('support', 'support/shapes.c', 'support/pictures.c', dependencies: renderer)
support = declare_dependency(link_with: support_library, include_directories: '.', dependencies: renderer)

if not get_option('viewer')
  subdir_done()
endif

osmesa = dependency('osmesa', include_type: 'system')
peer = declare_dependency(
  link_with: static_library('peer', 'support/peer.c', dependencies: [support, osmesa]),
  dependencies: [support, osmesa],
)

executable(
  'trifill-bench',
  'bench/bench.c',
  'bench/scenes.c',
  link_args: '-Wl,--wrap=pool_run',
  dependencies: [peer, application],
)
