/* Its declarations are in text/charset.h; include that. */
#include "text/charset.h"
