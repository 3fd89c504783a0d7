/* What the files of this service share. poll.c decides when each source is read, and a reader does
 * one such read, of a file or a URL, without blocking the loop. */
#pragma once

#include "config/section.h"

/* settings.c */
extern const struct source_kind url_source_kind;
extern const struct source_key file_source_key, url_source_key;
extern const struct key poll_keys[];

#define READ_TIMEOUT_SECONDS 10

struct event_base;

/* Borrowed for the call. */
struct read_result {
	const struct strbuf *payload; /* NULL after a failure */
	const char *failure;	      /* the cause, and what to try */
	bool was_answered;	      /* a server has replied, so asking again soon is of no use */
};

struct read_listener {
	/* Called once, from the loop. The read is gone when it returns. */
	void (*ended)(void *owner, struct read_result result);
	void *owner;
};

struct reader {
	/* Copies what it needs of the settings. Returns NULL, and calls nothing, if it cannot
	 * start. */
	void *(*start)(struct event_base *events, const struct source_settings *settings,
		       struct read_listener listener, struct error *error);
	/* Says why a read that has taken too long has failed, and tries to end it. Returns whether
	 * it has, and the read is gone. Otherwise ended() is still to come, perhaps much later. */
	bool (*time_out)(void *read, struct error *error);
	/* Gives up on it without waiting, and calls nothing. */
	void (*cancel)(void *read);
};

extern const struct reader file_reader, url_reader;
