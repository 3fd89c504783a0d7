/* The store's values, and the interface through which templates read them. */
#include "template/world.h"
#include "json/datum.h"
