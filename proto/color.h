/* Its declarations are in proto/base/words.h; include that. */
#include "proto/base/words.h"
