add_library(net STATIC access.c lines.c listeners.c peers.c)
target_link_libraries(net PUBLIC hub PkgConfig::SYSTEMD)
