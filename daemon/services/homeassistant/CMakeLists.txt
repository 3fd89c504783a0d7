pkg_check_modules(TLS REQUIRED IMPORTED_TARGET GLOBAL libevent_openssl openssl>=3)
# Debian's wslay has no pkg-config file.
find_library(WSLAY wslay REQUIRED)

add_library(homeassistant STATIC
  absentees.c api.c calls.c dial.c excerpt.c homeassistant.c link.c mirror.c precisions.c
  rehearsal.c renders.c search.c session.c states.c try.c upgrade.c websocket.c)
target_link_libraries(homeassistant PUBLIC hub PRIVATE PkgConfig::TLS ${WSLAY})
