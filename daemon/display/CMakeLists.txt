add_folder_library(display)
target_link_libraries(display PUBLIC hw text Threads::Threads PRIVATE host)
use_build_options(model.c)

if(LCDMUX_WITH_OLED)
  add_subdirectory(oled)
  target_link_libraries(display PRIVATE oled)
endif()
