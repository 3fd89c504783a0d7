/* The former names, which tests/fuzz/payload.c still uses. */
#ifndef LCDMUX_MQTT_SURVEY_H
#define LCDMUX_MQTT_SURVEY_H

#include "services/mqtt/search/search.h"

#define survey topic_cache
#define survey_new topic_cache_new
#define survey_free topic_cache_free
#define survey_note topic_cache_add
#define survey_topics topic_cache_topics
#define survey_sensors topic_cache_sensors
#define inbox_take inbox_receive
#define inbox_settle inbox_finish_replay
#define inbox_ledger inbox_cache
#define intake own
#define intake_finish own_topics_drain
#define ledger retained_cache
#define ledger_await retained_cache_await_replay

#endif
