add_subdirectory(setup)
add_library(app STATIC daemon.c flags.c preview.c supervisor.c test_pattern.c)
target_link_libraries(app PUBLIC services setup PkgConfig::SYSTEMD)
