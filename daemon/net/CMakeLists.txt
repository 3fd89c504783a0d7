add_library(net STATIC access.c buttons.c lines.c listeners.c peers.c protocol.c)
target_link_libraries(net PUBLIC hub PkgConfig::SYSTEMD)

add_subdirectory(mqtt)
add_subdirectory(lcdproc)
add_subdirectory(web)
