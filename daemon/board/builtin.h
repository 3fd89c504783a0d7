/* BUILTIN_NAME is in screen.h. */
#include "board/screen.h"
