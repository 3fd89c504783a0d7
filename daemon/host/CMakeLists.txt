add_library(host STATIC clock.c log.c)
target_link_libraries(host PUBLIC base)
# Per file, because on 32-bit Debian 12 libevent's ABI has a 32-bit time_t.
set_source_files_properties(clock.c PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
