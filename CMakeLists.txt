cmake_minimum_required(VERSION 3.18)
project(lcdmux VERSION 0.1.0 LANGUAGES C)

include(CTest)
include(GNUInstallDirs)

option(LCDMUX_WERROR "Treat warnings as errors" OFF)
option(LCDMUX_WITH_HOMEASSISTANT "Read Home Assistant's entities, and call its services" ON)
option(LCDMUX_WITH_WEB "Serve the web view and HTTP" ON)
option(LCDMUX_WITH_LCDPROC "Serve LCDproc's clients" ON)
option(LCDMUX_WITH_OLED "Drive OLEDs" ON)
set(LCDMUX_CONFIG_DIR /etc/lcdmux CACHE PATH "Where the daemon looks for its configuration")
set(LCDMUX_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(EVENT REQUIRED IMPORTED_TARGET libevent_core libevent_extra)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(MOSQUITTO REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(SYSTEMD REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/daemon)
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 LCDMUX_VERSION="${PROJECT_VERSION}"
                        LCDMUX_CONFIG_DIR="${LCDMUX_CONFIG_DIR}")
foreach(feature HOMEASSISTANT WEB LCDPROC)
  add_compile_definitions(LCDMUX_WITH_${feature}=$<BOOL:${LCDMUX_WITH_${feature}}>)
endforeach()
add_compile_options(
  -Wall -Wextra -Wpedantic -Wshadow -Wformat=2 -Wvla -Wundef -Wwrite-strings -Wcast-qual
  -Wstrict-prototypes -Wmissing-prototypes -Wimplicit-fallthrough -fstack-protector-strong
  $<$<BOOL:${LCDMUX_WERROR}>:-Werror>)
if(LCDMUX_SANITIZE)
  add_compile_options(-fsanitize=${LCDMUX_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${LCDMUX_SANITIZE})
endif()

# add_folder_library(NAME [GENERATED_FILE]...) builds the C files of the calling folder and of its
# subfolders, except the subfolders that have a CMakeLists.txt of their own.
function(add_folder_library name)
  file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.c)
  file(GLOB lists RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  add_library(${name} STATIC ${sources} ${ARGN})
endfunction()

add_subdirectory(proto)
add_subdirectory(daemon)
add_subdirectory(client)
add_subdirectory(systemd)
add_subdirectory(etc)
add_subdirectory(docs/man)
add_subdirectory(etc/debian)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
