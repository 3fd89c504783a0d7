#include "board/messages.h"

#include <stdlib.h>
#include <string.h>

#include "board/formula.h"
#include "proto/base/alloc.h"

void messages_init(struct messages *messages)
{
	*messages = (struct messages){ 0 };
	TAILQ_INIT(&messages->queue);
}

size_t messages_waiting(const struct messages *messages)
{
	return messages->count - (messages->showing != NULL);
}

struct message *messages_find(const struct messages *messages, const char *id)
{
	struct message *message;

	TAILQ_FOREACH(message, &messages->queue, link)
		if (*id && strcmp(message->options.id, id) == 0)
			return message;
	return NULL;
}

bool messages_add(struct messages *messages, const char *bytes, const struct options *options,
		  msec now, struct error *error)
{
	struct message *message = messages_find(messages, options->id);

	if (!message && messages_waiting(messages) >= MAX_WAITING_MESSAGES)
		return refuse_as(
			error, ERROR_FULL,
			"the limit of %d waiting messages is reached; give updates the same "
			"id=, or use: dismiss all",
			MAX_WAITING_MESSAGES);

	char *text = limited_text(bytes, error);

	if (!text)
		return false;
	if (!message) {
		message = xcalloc(1, sizeof *message);
		TAILQ_INSERT_TAIL(&messages->queue, message, link);
		messages->count++;
	}
	free(message->text);
	message->text = text;
	message->options = default_message_options;
	options_overlay(&message->options, options);
	message->waiting_since = now;
	message->seen = false;
	if (message == messages->showing) {
		messages->part = 0;
		messages->part_started = now;
	}
	return true;
}

void messages_remove(struct messages *messages, struct message *message)
{
	if (messages->showing == message)
		messages->showing = NULL;
	TAILQ_REMOVE(&messages->queue, message, link);
	messages->count--;
	free(message->text);
	free(message);
}

void messages_clear(struct messages *messages)
{
	for (struct message *message = TAILQ_FIRST(&messages->queue), *next; message;
	     message = next) {
		next = TAILQ_NEXT(message, link);
		messages_remove(messages, message);
	}
}

/* Those that end go before those that do not; then priority decides. */
static int urgency(const struct message *message)
{
	return (int)message->options.priority + (message_is_forever(message) ? 0 : PRIORITY_COUNT);
}

static msec expiry(const struct messages *messages, const struct message *message)
{
	if (message == messages->showing || message_is_forever(message))
		return NEVER;
	return after(message->waiting_since, message->options.ttl);
}

msec messages_settle(struct messages *messages, enum priority screen, msec now)
{
	struct message *message, *next, *best = NULL;
	msec deadline = NEVER;

	for (message = TAILQ_FIRST(&messages->queue); message; message = next) {
		next = TAILQ_NEXT(message, link);
		if (expiry(messages, message) <= now) {
			messages_remove(messages, message);
			messages->dropped++;
		} else if (message->options.priority >= screen &&
			   (!best || urgency(message) > urgency(best))) {
			best = message;
		}
	}
	if (best != messages->showing) {
		if (messages->showing)
			messages->showing->waiting_since = now;
		messages->showing = best;
		messages->part = 0;
		messages->part_started = now;
	}
	TAILQ_FOREACH(message, &messages->queue, link)
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE() */
		deadline = earliest(deadline, expiry(messages, message));
	return deadline;
}

static bool has_equal(const struct messages *messages, const struct message *message)
{
	const struct message *other;

	TAILQ_FOREACH(other, &messages->queue, link)
		if (other != message && urgency(other) == urgency(message))
			return true;
	return false;
}

msec messages_deadline(const struct messages *messages, int parts)
{
	const struct message *showing = messages->showing;

	if (!message_is_forever(showing))
		return messages->part_started + showing->options.duration;
	if (parts == 1 && !has_equal(messages, showing))
		return NEVER;
	return messages->part_started + default_message_options.duration;
}

void messages_end_part(struct messages *messages, int parts, msec now)
{
	struct message *showing = messages->showing;

	messages->part_started = now;
	if (++messages->part < parts)
		return;
	if (!message_is_forever(showing)) {
		messages_remove(messages, showing);
		return;
	}
	/* To the back, so that endless messages of one priority take turns. */
	messages->part = 0;
	TAILQ_REMOVE(&messages->queue, showing, link);
	TAILQ_INSERT_TAIL(&messages->queue, showing, link);
}

bool messages_have_alert(const struct messages *messages)
{
	const struct message *message;

	TAILQ_FOREACH(message, &messages->queue, link)
		if (message->options.priority == PRIORITY_ALERT)
			return true;
	return false;
}
