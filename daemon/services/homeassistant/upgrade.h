/* The names by which tests/fuzz/homeassistant.c knows the parts of websocket.h. */
#include "config/sections/homeassistant.h"
#include "services/homeassistant/websocket.h"

#define websocket_url url
