#include "services/state/format.h"

#include <stdlib.h>
#include <string.h>

#include "board/keep.h"
#include "proto/base/alloc.h"

enum { FORMAT_VERSION = 1 };

/* Far enough to expire any ttl, and small enough to calculate with. */
#define UNKNOWN_DOWNTIME (36500 * DAY)

char *state_encode(const struct board *board, const struct replays *replays,
		   const struct moment *stop)
{
	json_t *state = json_pack("{si}", "version", FORMAT_VERSION);

	board_save_kept(board, state);
	if (stop) {
		json_t *session =
			json_pack("{sI ss sI so}", "wall", (json_int_t)stop->now.wall, "boot_id",
				  stop->boot_id, "uptime", (json_int_t)stop->uptime, "heard",
				  replays_save(replays));

		board_save_session(board, stop->now, session);
		json_object_set_new(state, "session", session);
	}

	char *json = allocated(json_dumps(state, JSON_COMPACT)), *text = xasprintf("%s\n", json);

	json_decref(state);
	free(json);
	return text;
}

static msec time_of(const json_t *session, const char *key)
{
	return earliest(latest(json_integer_value(json_object_get(session, key)), 0),
			100 * UNKNOWN_DOWNTIME);
}

/* A Raspberry Pi has no clock that runs while it is off, and sets its wall clock some time after
 * booting. So uptime decides within one boot, and is the least it can have been across two. */
static msec downtime_since(const json_t *session, const struct moment *start)
{
	const char *boot_id = json_string_value(json_object_get(session, "boot_id"));
	msec by_wall = start->now.wall - time_of(session, "wall");

	if (boot_id && *boot_id && strcmp(boot_id, start->boot_id) == 0)
		return latest(start->uptime - time_of(session, "uptime"), 0);
	if (by_wall < -LONGEST_DOWNTIME)
		return UNKNOWN_DOWNTIME;
	return latest(by_wall, start->uptime);
}

static bool restore_session(const json_t *session, struct board *board, struct replays *replays,
			    const struct moment *start, struct error *error)
{
	if (!session)
		return true;

	const json_t *heard = json_object_get(session, "heard");
	msec downtime = downtime_since(session, start);
	struct fingerprint fingerprint;

	if (!board_restore_session(board, session, downtime, start->now, error))
		return false;
	for (size_t i = 0; downtime < LONGEST_DOWNTIME && i < json_array_size(heard); i++)
		if (fingerprint_read(json_array_get(heard, i), &fingerprint))
			replays_note(replays, fingerprint, true);
	return true;
}

enum state_verdict state_decode(const char *bytes, size_t length, struct board *board,
				struct replays *replays, const struct moment *start,
				struct error *error)
{
	json_error_t syntax;
	json_t *state = json_loadb(bytes, length, JSON_ALLOW_NUL, &syntax);
	json_int_t version = json_integer_value(json_object_get(state, "version"));
	enum state_verdict verdict = version > FORMAT_VERSION ? STATE_NEWER : STATE_DAMAGED;

	if (!state)
		error_format(error, ERROR_BAD_ARGUMENT, "it is not JSON from byte %d on",
			     syntax.position);
	else if (version != FORMAT_VERSION)
		error_format(error, ERROR_UNSUPPORTED,
			     "it has format version %lld, and this release reads version %d",
			     (long long)version, FORMAT_VERSION);
	else if (board_restore_kept(board, state, start->now, error) &&
		 restore_session(json_object_get(state, "session"), board, replays, start, error))
		verdict = STATE_WHOLE;
	json_decref(state);
	return verdict;
}
