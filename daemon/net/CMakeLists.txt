add_library(net STATIC connection.c guesses.c line_batch.c lines.c listeners.c
            opening.c peers.c turn.c)
target_link_libraries(net PUBLIC hub PkgConfig::SYSTEMD)
