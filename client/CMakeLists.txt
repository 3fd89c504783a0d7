file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(lcdmux ${sources})
target_link_libraries(lcdmux PRIVATE proto)
install(TARGETS lcdmux DESTINATION ${CMAKE_INSTALL_BINDIR})
