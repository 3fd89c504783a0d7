add_library(display STATIC claim.c model.c panel.c pattern.c probe.c settings.c writer.c)
target_link_libraries(display PUBLIC hw text Threads::Threads PRIVATE host)

add_subdirectory(hd44780)
if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/oled/CMakeLists.txt)
  add_subdirectory(oled)
endif()
