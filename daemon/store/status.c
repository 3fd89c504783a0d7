#include "store/status.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "store/internal.h"
#include "text/text.h"

enum { MAX_REMEMBERED_BYTES = 400, MAX_SHOWN_FIELDS = 12 };

void status_remember(char **field, const char *text)
{
	if (*field && text && strcmp(*field, text) == 0)
		return;
	free(*field);
	*field = text ? xstrndup(text, text_bytes_within(text, MAX_REMEMBERED_BYTES)) : NULL;
	if (*field)
		make_printable(*field);
}

void status_free(struct source_status *status)
{
	free(status->topic);
	free(status->refusal);
	free(status->json_error);
	free(status->json_topic);
	free(status->note);
}

const struct source_status *store_source_at(const struct store *store, size_t index)
{
	return index < store->source_count ? &store->sources[index].status : NULL;
}

const struct source_status *store_source(const struct store *store, const char *name)
{
	const struct source *source = source_named_or_live(store, name);

	return source ? &source->status : NULL;
}

void store_set_note(struct store *store, const char *name, const char *note)
{
	struct source *source = source_named(store, name);

	if (source)
		status_remember(&source->status.note, note);
}

/* In the largest unit that it has two of. */
static void put_span(struct strbuf *out, const char *before, msec span, const char *suffix)
{
	static const msec units[] = { DAY, HOUR, MINUTE, SECOND };
	size_t unit = 0;

	while (units[unit] > SECOND && span < 2 * units[unit])
		unit++;
	strbuf_printf(out, "%s%" PRId64 "%c%s", before, span / units[unit], "dhms"[unit], suffix);
}

static void put_topic(struct strbuf *out, const char *topic)
{
	if (topic)
		strbuf_printf(out, " on %s", topic);
}

static bool is_stale(const struct source_status *status, msec now)
{
	return now >= after(status->heard, status->settings->stale);
}

static void put_place(const struct source_settings *settings, struct strbuf *out)
{
	const char *place =
		settings->kind->shows_address ? settings->address : settings->kind->title;

	strbuf_add(out, place, strcspn(place, settings->kind->has_url ? "?#" : ""));
}

static void put_silence(const struct source_status *status, struct strbuf *out)
{
	if (status->last == FEED_SKIPPED) {
		strbuf_printf(out, "match did not hold for %" PRIu64 " message%s, the last",
			      status->skipped, status->skipped == 1 ? "" : "s");
		put_topic(out, status->topic);
	} else {
		strbuf_printf(out, "nothing heard %s ", status->settings->kind->preposition);
		put_place(status->settings, out);
	}
}

bool source_problem(const struct source_status *status, msec now, struct strbuf *out)
{
	if (status->note) {
		strbuf_puts(out, status->note);
	} else if (status->last == FEED_REFUSED) {
		strbuf_puts(out, "the last message");
		put_topic(out, status->topic);
		strbuf_printf(out, " was refused: %s", status->refusal);
	} else if (is_stale(status, now)) {
		put_span(out, "stale since ", now - status->heard - status->settings->stale,
			 " ago");
		put_span(out, "; last heard ", now - status->heard, " ago");
		if (status->last == FEED_SKIPPED)
			strbuf_puts(out, ", and match did not hold since");
	} else if (status->json_error) {
		strbuf_puts(out, "the payload");
		put_topic(out, status->json_topic);
		strbuf_printf(out, " is not JSON: %s", status->json_error);
	} else if (status->heard == NEVER) {
		put_silence(status, out);
	} else if (status->output_missing) {
		strbuf_puts(out, "value_template read a missing value in the last message taken, "
				 "or passed a limit");
	} else {
		return false;
	}
	return true;
}

static void put_counts(const struct source_status *status, msec now, struct strbuf *out)
{
	strbuf_printf(out, "%" PRIu64 " message%s", status->taken, status->taken == 1 ? "" : "s");
	if (status->skipped)
		strbuf_printf(out, ", %" PRIu64 " not matched", status->skipped);
	if (status->refused)
		strbuf_printf(out, ", %" PRIu64 " refused", status->refused);
	if (status->settings->each)
		strbuf_printf(out, ", %zu entr%s", status->entries,
			      status->entries == 1 ? "y" : "ies");
	if (status->heard != NEVER)
		put_span(out, ", heard ", now - status->heard, " ago");
}

void source_summary(const struct source_status *status, msec now, struct strbuf *out)
{
	AUTO(strbuf) problem = { 0 };

	put_counts(status, now, out);
	if (source_problem(status, now, &problem))
		strbuf_printf(out, "; %s", problem.data);
	if (status->refusal && (status->note || status->last != FEED_REFUSED)) {
		put_span(out, "; refused one ", now - status->refused_at, " ago: ");
		strbuf_puts(out, status->refusal);
	}
}

json_t *source_status_json(const struct source_status *status, msec now)
{
	const struct source_settings *settings = status->settings;
	AUTO(strbuf) problem = { 0 };

	source_problem(status, now, &problem);
	return allocated(json_pack(
		"{ss ss? sI sI sI so? sb so? ss? ss?}", "name", settings->name, "topic",
		source_topic(settings), "count", (json_int_t)status->taken, "skipped",
		(json_int_t)status->skipped, "refused", (json_int_t)status->refused, "age",
		status->heard == NEVER ? NULL : json_integer((now - status->heard) / SECOND),
		"stale", is_stale(status, now), "entries",
		settings->each ? json_integer((json_int_t)status->entries) : NULL, "problem",
		problem.data, "refusal", status->refusal));
}

static void put_fields(struct source *source, struct strbuf *out)
{
	size_t more, index;
	json_auto_t *fields = describe_fields(source_value(source), source->status.settings->name,
					      MAX_SHOWN_FIELDS, &more);
	json_t *field;

	json_array_foreach(fields, index, field) {
		AUTO_FREE char *line =
			xasprintf("%s = %s", json_string_value(json_object_get(field, "path")),
				  json_string_value(json_object_get(field, "value")));

		make_printable(line);
		strbuf_printf(out, "%s\n", line);
	}
	if (more)
		strbuf_printf(out, "and %zu more\n", more);
}

void store_explain(const struct store *store, const char *name, msec now, struct strbuf *out)
{
	struct source *source = source_named_or_live(store, name);

	if (!source)
		return;

	const struct source_status *status = &source->status;
	const char *topic = source_topic(status->settings);

	strbuf_printf(out, "source %s %s ", name, status->settings->kind->verb);
	put_place(status->settings, out);
	strbuf_putc(out, '\n');
	source_summary(status, now, out);
	strbuf_putc(out, '\n');
	if (status->topic && topic && strpbrk(topic, "+#"))
		strbuf_printf(out, "the last message came on %s\n", status->topic);
	put_fields(source, out);
}
