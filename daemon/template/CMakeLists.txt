pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET GLOBAL libpcre2-8)

add_folder_library(template)
target_link_libraries(template PUBLIC json PRIVATE PkgConfig::UTF8PROC PkgConfig::PCRE2)
# Per file, because on 32-bit Debian 12 libevent's ABI has a 32-bit time_t.
set_source_files_properties(time/calendar.c PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
