/* Its declarations are in proto/picture.h; include that. */
#include "proto/picture.h"
