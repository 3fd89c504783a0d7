/* Two LCDproc clients visiting a home, whose invented clock they share. */
#ifndef LCDMUX_TESTS_VISIT_H
#define LCDMUX_TESTS_VISIT_H

#include <string.h>

#include "proto/base/strbuf.h"
#include "services/lcdproc/interpreter.h"
#include "tests/board/home.h"

struct visitor {
	struct visit *visit;
	struct lcdproc_client *client;
	struct strbuf unread;
};

struct visit {
	struct home *home;
	struct hub *hub;
	struct lcdproc_server *server;
	struct visitor one, two;
};

/* For visit_free(). Both have been greeted. */
struct visit *visit_new(const char *config);
void visit_free(struct visit *visit);
void visit_reload(struct visit *visit, const char *config);

/* As advance(), and screens time out. */
void pass(struct visit *visit, msec duration);

/* Sends lines that arrive together, and returns heard(). */
const char *ask(struct visitor *visitor, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* The lines that it has not read yet, joined by "|". Lasts until the next call. */
const char *heard(struct visitor *visitor);

/* As ask(), when no line may be refused. */
#define tell(...) assert_null(strstr(ask(__VA_ARGS__), "huh?"))

/* Adds a screen that shows its own id, with these options of screen_set. */
void add_screen(struct visitor *visitor, const char *id, const char *options);

#endif
