add_executable(lcdmux main.c complete.c follow.c input.c line.c link.c snapshot.c watch.c)
target_link_libraries(lcdmux PRIVATE proto)
install(TARGETS lcdmux DESTINATION ${CMAKE_INSTALL_BINDIR})
