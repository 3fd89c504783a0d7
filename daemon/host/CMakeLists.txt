add_folder_library(host)
target_link_libraries(host PUBLIC base PkgConfig::EVENT Threads::Threads)
# Per file, because on 32-bit Debian 12 libevent's ABI has a 32-bit time_t.
set_source_files_properties(clock.c file.c log.c PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
