/* The envelope of Home Assistant's WebSocket API: numbered commands, and what comes back. */
#pragma once

#include <stdint.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"
#include "template/entity_set.h"
#include "json/span.h"

#define API_MALFORMED "it sent a malformed message; check url and any proxy"

enum api_message_type {
	API_OTHER,
	API_AUTH_REQUIRED,
	API_AUTH_OK,
	API_AUTH_INVALID,
	API_RESULT,
	API_FAILURE, /* a result without success */
	API_EVENT,
};

/* Of a command on one connection, and of the messages that answer it; 0 stands for none. */
typedef int64_t api_id;

struct api_message {
	enum api_message_type type;
	api_id id;	       /* -1 if it has none */
	struct json_span body; /* the result, the error or the event */
};

/* Where commands go. send() takes over the command, and gives it the id that it returns. */
struct api {
	api_id (*send)(void *owner, json_t *command);
	void *owner;
};

typedef bool api_receiver(void *owner, const struct api_message *message, struct error *error);

/* Hands on each message of a terminated text, which may hold a list of them. */
bool api_read(const char *text, size_t length, api_receiver *receive, void *owner,
	      struct error *error);

/* Sends what json_pack() makes of the arguments. */
api_id api_send(struct api api, const char *format, ...);

/* Subscribes to the events of one type. */
api_id api_subscribe(struct api api, const char *event_type);

/* Ends the subscription, if there is one, and sets it to none. */
void api_unsubscribe(struct api api, api_id *subscription);

/* Sets the error to Home Assistant's own words, which are the member of that name. */
void api_quote(const struct api_message *message, const char *member, struct error *error);

struct entity_id {
	char text[MAX_ENTITY_ID_LENGTH + 1];
};

/* False unless the string is a valid id. */
bool api_read_entity_id(struct json_span string, struct entity_id *out);

struct api_time {
	char text[sizeof "-2147483648-12-24T18:30:00.000Z"];
};

/* A time of the wall clock, as commands take it. */
struct api_time api_time(msec wall);
