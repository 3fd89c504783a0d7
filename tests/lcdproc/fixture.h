/* An LCDproc server with two clients, on a simulated board and its clock. */
#pragma once

#include <string.h>

#include "proto/base/strbuf.h"
#include "services/lcdproc/interpreter.h"
#include "tests/board/simulation.h"

struct test_client {
	struct fixture *fixture;
	struct lcdproc_client *client;
	struct strbuf unread;
};

struct fixture {
	struct simulation *sim;
	struct hub *hub;
	struct lcdproc_server *server;
	struct test_client one, two;
};

/* For fixture_free(). Both have been greeted. */
struct fixture *fixture_new(const char *config);
void fixture_free(struct fixture *fixture);
void fixture_reload(struct fixture *fixture, const char *config);

/* As advance(), and screens time out. */
void pass_time(struct fixture *fixture, msec duration);

/* Sends lines that arrive together, and returns read_replies(). */
const char *send_and_read(struct test_client *peer, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* The lines that it has not read yet, joined by "|". Lasts until the next call. */
const char *read_replies(struct test_client *peer);

/* As send_and_read(), when no line may be refused. */
#define send_ok(...) assert_null(strstr(send_and_read(__VA_ARGS__), "huh?"))

/* Adds a screen that shows its own id, with these options of screen_set. */
void add_screen(struct test_client *peer, const char *id, const char *options);
