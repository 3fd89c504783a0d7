cmake_minimum_required(VERSION 3.18)
project(lcdmux VERSION 0.1.0 LANGUAGES C)

include(CTest)
include(GNUInstallDirs)

option(LCDMUX_WERROR "Treat warnings as errors" OFF)
set(LCDMUX_CONFIG_DIR /etc/lcdmux CACHE PATH "Where the daemon looks for its configuration")
set(LCDMUX_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

# optional_part(NAME SUMMARY) declares the option LCDMUX_WITH_NAME, which is on by default.
macro(optional_part name summary)
  option(LCDMUX_WITH_${name} ${summary} ON)
  list(APPEND option_definitions LCDMUX_WITH_${name}=$<BOOL:${LCDMUX_WITH_${name}}>)
  if(LCDMUX_WITH_${name})
    list(APPEND parts_built ${name})
  endif()
endmacro()

optional_part(HOMEASSISTANT "Read Home Assistant's entities, and call its services")
optional_part(WEB "Serve the web view and HTTP")
optional_part(LCDPROC "Serve LCDproc's clients")
optional_part(POLL "Read sources from files and URLs")
optional_part(OLED "Drive OLEDs")
optional_part(SETUP "Offer lcdmuxd --setup")

# use_build_options(FILE...) gives C files of the calling folder each LCDMUX_WITH_NAME as 0 or 1, and
# LCDMUX_OPTIONAL_PARTS as text. No other file sees them, so changing an option rebuilds little.
function(use_build_options)
  list(JOIN parts_built " " names)
  string(TOLOWER "${names}" names)
  if(NOT parts_built)
    set(names none)
  endif()
  set_property(SOURCE ${ARGN} APPEND
               PROPERTY COMPILE_DEFINITIONS ${option_definitions} LCDMUX_OPTIONAL_PARTS="${names}")
endfunction()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(EVENT REQUIRED IMPORTED_TARGET libevent_core)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(MOSQUITTO REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/daemon)
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 LCDMUX_VERSION="${PROJECT_VERSION}"
                        LCDMUX_CONFIG_DIR="${LCDMUX_CONFIG_DIR}")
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
