/* The store's name for json_fast_check(). */
#include "json/fast.h"

#define payload_skim json_fast_check
