add_folder_library(display)
target_link_libraries(display PUBLIC hw text Threads::Threads PRIVATE host)
target_compile_definitions(display PUBLIC LCDMUX_WITH_OLED=$<BOOL:${LCDMUX_WITH_OLED}>)

if(LCDMUX_WITH_OLED)
  add_subdirectory(oled)
  target_link_libraries(display PRIVATE oled)
endif()
