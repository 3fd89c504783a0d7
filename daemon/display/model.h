/* Its declarations are in display/driver.h; include that. */
#include "display/driver.h"
