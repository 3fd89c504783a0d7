# The tests compile these themselves, without sanitizers. This target holds them to our warnings.
add_library(host_preloads OBJECT
            ../rig/clock_preload.c ../rig/disk_preload.c ../rig/resolver_preload.c)

# The tests mostly wait, so more run at once than there are cores. Under a sanitizer they wait less.
set(workers 12)
if(LCDMUX_SANITIZE)
  set(workers 4)
endif()

# Debian's own Python, because that is the one its packages install into.
add_test(NAME e2e
         COMMAND /usr/bin/python3 -B -m pytest -n ${workers}
                 ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(e2e PROPERTIES
  LABELS e2e TIMEOUT 1500
  ENVIRONMENT "LCDMUX_BUILD=${PROJECT_BINARY_DIR};LCDMUX_SANITIZE=${LCDMUX_SANITIZE}")
set_property(TEST e2e APPEND PROPERTY
  ENVIRONMENT "TSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/tsan.supp'")
