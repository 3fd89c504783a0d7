add_library(net STATIC access.c connection.c guesses.c lines.c listeners.c opening.c peers.c turn.c)
target_link_libraries(net PUBLIC hub PkgConfig::SYSTEMD)
