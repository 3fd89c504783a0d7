/* The menus are in menu/. */
#include "board/menu/menu.h"
