add_folder_library(hw)
target_link_libraries(hw PUBLIC base)

# The names of keys and axes, from the kernel's own header, as the rows of a table. A cross compiler
# may include an older header than the one that is found here.
find_file(INPUT_EVENT_CODES linux/input-event-codes.h REQUIRED)
file(STRINGS ${INPUT_EVENT_CODES} definitions REGEX "^#define (KEY|BTN|REL)_")
list(JOIN definitions " " definitions)
string(REGEX MATCHALL "#define [A-Z0-9_]+" names "${definitions}")
list(FILTER names EXCLUDE REGEX "_(MAX|CNT|RESERVED|HI_RES)$")
list(TRANSFORM names REPLACE "#define (.*)" "#ifdef \\1\n{ \"\\1\", \\1 },\n#endif")
list(JOIN names "\n" rows)
file(CONFIGURE OUTPUT evdev_names.inc CONTENT "${rows}\n")

target_include_directories(hw PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
