#include "services/state/format.h"

#include <string.h>

#include "board/persist.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"

enum { FORMAT_VERSION = 2 };

/* A wall clock before the year 2000 has not been set. */
#define EARLIEST_REAL_TIME (10957 * DAY)
/* A time in a damaged file is cut to this, which is small enough to calculate with. */
#define LATEST_TIME (3650000 * DAY)

static int add_to_text(const char *bytes, size_t length, void *text)
{
	strbuf_add(text, bytes, length);
	return 0;
}

char *state_encode(const struct board *board, json_t *services, const struct state_moment *moment,
		   bool stopping)
{
	json_auto_t *state = json_pack("{si s{sI ss sI}}", "version", FORMAT_VERSION, "moment",
				       "wall", (json_int_t)moment->now.wall, "boot_id",
				       moment->boot_id, "uptime", (json_int_t)moment->uptime);
	struct strbuf text = { 0 };

	board_save_kept(board, allocated(state));
	board_save_values(board, moment->now, state);
	json_object_set_new(state, "services", services);
	if (stopping) {
		json_t *session = json_object();

		board_save_session(board, moment->now, session);
		json_object_set_new(state, "session", session);
	}
	json_dump_callback(state, add_to_text, &text, JSON_COMPACT);
	strbuf_putc(&text, '\n');
	return strbuf_take(&text);
}

static int add_to_hash(const char *bytes, size_t length, void *hash)
{
	*(uint64_t *)hash = hash_add(*(uint64_t *)hash, bytes, length);
	return 0;
}

uint64_t state_digest(const struct board *board)
{
	json_auto_t *kept = allocated(json_object());
	uint64_t hash = HASH_START;

	board_save_kept(board, kept);
	json_dump_callback(kept, add_to_hash, &hash, JSON_COMPACT);
	return hash;
}

static msec time_of(const json_t *moment, const char *key)
{
	return earliest(latest(json_integer_value(json_object_get(moment, key)), 0), LATEST_TIME);
}

/* A Raspberry Pi has no clock that runs while it is off, and sets its wall clock some time after
 * booting. So uptime decides within one boot, and is the least it can have been across two. */
static msec downtime_since(const json_t *moment, const struct state_moment *start)
{
	const char *boot_id = json_string_value(json_object_get(moment, "boot_id"));
	msec stopped_at = time_of(moment, "wall");

	if (boot_id && *boot_id && strcmp(boot_id, start->boot_id) == 0)
		return latest(start->uptime - time_of(moment, "uptime"), 0);
	if (stopped_at < EARLIEST_REAL_TIME)
		return start->uptime;
	return latest(start->now.wall - stopped_at, start->uptime);
}

/* Version 1 saved only MQTT's state, in the session, where it expires with the values. */
static json_t *services_of_version_1(const json_t *session, msec downtime)
{
	if (downtime >= LONGEST_DOWNTIME)
		return NULL;
	return json_pack("{s{sO* sO*}}", "mqtt", "heard", json_object_get(session, "heard"),
			 "sources", json_object_get(json_object_get(session, "values"), "sources"));
}

static void restore(const json_t *state, bool is_version_1, struct board *board,
		    const struct state_moment *start, struct state_reading *reading)
{
	const json_t *session = json_object_get(state, "session");
	msec downtime =
		downtime_since(is_version_1 ? session : json_object_get(state, "moment"), start);
	bool whole = board_restore_kept(board, state, start->now, &reading->error);

	whole &= board_restore_values(board, state, downtime, start->now, &reading->error);
	whole &= board_restore_session(board, session, downtime, start->now, &reading->error);
	reading->has_session = session;
	reading->downtime = downtime;
	if (!whole)
		return;
	reading->outcome = STATE_INTACT;
	reading->services = is_version_1 ? services_of_version_1(session, downtime)
					 : json_incref(json_object_get(state, "services"));
}

struct state_reading state_decode(const char *bytes, size_t length, struct board *board,
				  const struct state_moment *start)
{
	json_error_t syntax;
	json_auto_t *state = json_loadb(bytes, length, JSON_ALLOW_NUL, &syntax);
	json_int_t version = json_integer_value(json_object_get(state, "version"));
	struct state_reading reading = { .outcome = version > FORMAT_VERSION ? STATE_NEWER
									     : STATE_DAMAGED };

	if (!state)
		error_format(&reading.error, ERROR_BAD_ARGUMENT, "it is not JSON from byte %d on",
			     syntax.position);
	else if (version < 1 || version > FORMAT_VERSION)
		error_format(&reading.error, ERROR_UNSUPPORTED,
			     "it has format version %lld, and this release reads up to version %d",
			     (long long)version, FORMAT_VERSION);
	else
		restore(state, version == 1, board, start, &reading);
	return reading;
}
