#include "board/messages.h"

#include <stdlib.h>
#include <string.h>

#include "board/user_text.h"
#include "proto/base/alloc.h"

#define SHORTEST_TURN SECOND
#define OVERDUE_AFTER (10 * SECOND)

static struct message *append(struct messages *messages, struct message content)
{
	struct message *message = xcalloc(1, sizeof *message);

	*message = content;
	TAILQ_INSERT_TAIL(&messages->queue, message, link);
	messages->count++;
	return message;
}

static void drop(struct messages *messages, struct message *message)
{
	messages_remove(messages, message);
	messages->dropped++;
}

void messages_copy(struct messages *copy, const struct messages *messages)
{
	const struct message *message;

	*copy = *messages;
	copy->count = 0;
	TAILQ_INIT(&copy->queue);
	TAILQ_FOREACH(message, &messages->queue, link) {
		struct message *duplicate = append(copy, *message);

		duplicate->text = xstrdup(message->text);
		if (message == messages->showing)
			copy->showing = duplicate;
	}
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

/* Messages with a duration show before endless ones; after that, priority decides. */
static int urgency(const struct message *message)
{
	int priority = (int)message->options.priority;

	if (message_is_forever(message) && !message->is_overdue)
		return priority;
	return PRIORITY_COUNT + 2 * priority + message->is_overdue;
}

/* A steady stream of short messages must not hide an endless one, such as an alarm, for good. */
static void mark_overdue(struct messages *messages, msec now)
{
	struct message *message;

	TAILQ_FOREACH(message, &messages->queue, link)
		if (message != messages->showing && message_is_forever(message) &&
		    now - message->waiting_since >= OVERDUE_AFTER)
			message->is_overdue = true;
}

static bool has_equal(const struct messages *messages, const struct message *message)
{
	const struct message *other;

	TAILQ_FOREACH(other, &messages->queue, link)
		if (other != message && urgency(other) == urgency(message))
			return true;
	return false;
}

static void send_to_back(struct messages *messages, struct message *message)
{
	TAILQ_REMOVE(&messages->queue, message, link);
	TAILQ_INSERT_TAIL(&messages->queue, message, link);
}

/* Decides which message a full queue drops. Priority comes first here, unlike in urgency(): an
 * endless alert matters more than a short note that would show before it. */
static int importance(const struct options *options)
{
	return 2 * (int)options->priority + (options->duration == NEVER);
}

/* The waiting message that matters least, if this one has a higher priority; else NULL. */
static struct message *displaced_by(const struct messages *messages, const struct options *options)
{
	struct message *message, *least = NULL;

	TAILQ_FOREACH(message, &messages->queue, link)
		if (message != messages->showing &&
		    (!least || importance(&message->options) <= importance(&least->options)))
			least = message;
	return least && least->options.priority < options->priority ? least : NULL;
}

/* An update starts a message again, so a stream of them must make way for those that wait. */
static void restart_showing(struct messages *messages, msec now)
{
	messages->part = 0;
	messages->part_started = NEVER;
	mark_overdue(messages, now);
	if (!has_equal(messages, messages->showing))
		messages->first_update_at = NEVER;
	else if (messages->first_update_at == NEVER)
		messages->first_update_at = now;
	else if (now - messages->first_update_at >= SHORTEST_TURN)
		send_to_back(messages, messages->showing);
}

bool messages_add(struct messages *messages, const char *bytes, const struct options *given,
		  msec now, struct error *error)
{
	struct message *message = messages_find(messages, given->id);
	bool is_full = !message && messages_waiting(messages) >= MAX_WAITING_MESSAGES;
	struct options options = default_message_options;

	options_overlay(&options, given);

	struct message *displaced = is_full ? displaced_by(messages, &options) : NULL;

	if (is_full && !displaced)
		return refuse_as(
			error, ERROR_FULL,
			"the limit of %d waiting messages is reached; give updates the same "
			"id=, or use: dismiss all",
			MAX_WAITING_MESSAGES);

	char *text = limited_text(bytes, error);

	if (!text)
		return false;
	if (displaced)
		drop(messages, displaced);
	if (!message)
		message = append(messages, (struct message){ 0 });
	if (!message_is_forever(message) || options.duration != NEVER) {
		message->waiting_since = now;
		message->is_overdue = false;
	}
	replace_text(&message->text, text);
	message->options = options;
	message->seen = false;
	if (message == messages->showing && !message->is_overdue)
		restart_showing(messages, now);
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

static msec expiry(const struct messages *messages, const struct message *message)
{
	if (message == messages->showing || message_is_forever(message))
		return NEVER;
	return after(message->waiting_since, message->options.ttl);
}

/* One that is interrupted starts again, but at the front only once: regular interruptions would
 * otherwise keep it, and those behind it, waiting for ever. */
static void change_to(struct messages *messages, struct message *next, msec now)
{
	struct message *before = messages->showing;

	if (before) {
		if (before->was_interrupted)
			send_to_back(messages, before);
		before->was_interrupted |= before->seen;
		/* Showing for a moment between two other messages does not count as a turn. */
		if (!message_is_forever(before) || now - messages->showing_since >= SHORTEST_TURN)
			before->waiting_since = now;
	}
	messages->showing = next;
	messages->showing_since = now;
	messages->part = 0;
	messages->part_started = messages->first_update_at = NEVER;
}

msec messages_select(struct messages *messages, enum priority screen, msec now)
{
	struct message *message, *next, *best = NULL;
	msec deadline = NEVER;

	for (message = TAILQ_FIRST(&messages->queue); message; message = next) {
		next = TAILQ_NEXT(message, link);
		if (expiry(messages, message) <= now) {
			drop(messages, message);
		} else if (message->options.priority >= screen &&
			   (!best || urgency(message) > urgency(best))) {
			best = message;
		}
	}
	if (best != messages->showing)
		change_to(messages, best, now);
	TAILQ_FOREACH(message, &messages->queue, link)
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE() */
		deadline = earliest(deadline, expiry(messages, message));
	return deadline;
}

void messages_note_drawn(struct messages *messages, msec now)
{
	messages->part_started = earliest(messages->part_started, now);
	messages->showing->seen = true;
}

msec messages_deadline(const struct messages *messages, int parts)
{
	const struct message *showing = messages->showing;

	if (!message_is_forever(showing))
		return after(messages->part_started, showing->options.duration);
	if (parts == 1 && !showing->is_overdue && !has_equal(messages, showing))
		return NEVER;
	return after(messages->part_started, default_message_options.duration);
}

void messages_end_part(struct messages *messages, int parts, msec now)
{
	struct message *showing = messages->showing;

	messages->part_started = NEVER;
	if (++messages->part < parts)
		return;
	if (!message_is_forever(showing)) {
		messages_remove(messages, showing);
		mark_overdue(messages, now);
		return;
	}
	/* To the back, so that endless messages of one priority take turns. */
	messages->part = 0;
	showing->is_overdue = false;
	send_to_back(messages, showing);
}

bool messages_have_alert(const struct messages *messages)
{
	const struct message *message;

	TAILQ_FOREACH(message, &messages->queue, link)
		if (message->options.priority == PRIORITY_ALERT)
			return true;
	return false;
}
