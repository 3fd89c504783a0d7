/* Its declarations are in text/frame.h; include that. */
#include "text/frame.h"
