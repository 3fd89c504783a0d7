/* Reads a list as Home Assistant sends it into the form that template/extra.h describes. */
#pragma once

#include "proto/base/error.h"
#include "json/datum.h"
#include "json/span.h"

enum { MAX_LIST_ITEMS = 1024, MAX_LIST_MEMORY = 512 * 1024 };

enum list_kind { LIST_FORECAST, LIST_EVENTS, LIST_TODO, LIST_NOTIFICATIONS, NO_LIST };

/* The kind of list that the key of an extra stands for. */
enum list_kind list_kind_of(const char *key);

/* items is a list, or an object whose members are the items. Fails past the limits, since a list
 * that was cut short would give a false count. On success *out is for datum_free(). */
bool list_items_read(enum list_kind kind, struct json_span items, msec now, struct datum *out,
		     struct error *error);
