/* Its declarations are in proto/command.h; include that. */
#include "proto/command.h"
