/* The requests by which the page's editor finds values that nobody has configured yet. A service
 * gathers them only while somebody looks: each request keeps it gathering for FINDER_LEASE, after
 * which it unsubscribes and frees what it found.
 *
 * Each takes {"words", "limit"}. An item matches if each of the blank-separated words is in its
 * topic, id, name or device, in any letter case. The answer is {"items": [..], "more": matches left
 * out}, with "problem", a line for the user, if the service is offline, was refused or has reached
 * its bound. One that is not configured refuses. The items, and their order:
 *
 * REQUEST_TOPICS    {"topic", "payload": as UTF-8, "age": seconds}, by topic. Given {"topic"} in
 *                   place of "words", it looks up just that one.
 * REQUEST_SENSORS   {"id", "name", "topic"}, and if known "device", "value_template", "unit",
 *                   "device_class", "precision", "expire_after" in seconds, the last "payload" on
 *                   its topic, and for a binary sensor "payload_on" and "payload_off" as text; by
 *                   device, and then by name.
 * REQUEST_ENTITIES  {"id", "name", "state"}, and if known "unit", "device_class" and "precision";
 *                   by name. */
#ifndef LCDMUX_HUB_FINDER_H
#define LCDMUX_HUB_FINDER_H

#include "proto/base/msec.h"

#define FINDER_LEASE (120 * SECOND)

#endif
