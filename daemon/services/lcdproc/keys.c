/* Which client a key goes to. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/internal.h"

struct reservation {
	TAILQ_ENTRY(reservation) link;
	struct lcdproc_client *client;
	char *key;
	bool exclusive;
	uint64_t times; /* it must be released as often as it was made */
};

/* A NULL client means any. An exclusive reservation is always the only one of its key. */
static struct reservation *find_reservation(const struct lcdproc_server *server,
					    const struct lcdproc_client *client, const char *key)
{
	struct reservation *reservation;

	TAILQ_FOREACH(reservation, &server->reservations, link)
		if ((!client || reservation->client == client) &&
		    strcmp(reservation->key, key) == 0)
			return reservation;
	return NULL;
}

static bool reserve(const struct client_command *call, const char *key, bool exclusive)
{
	struct lcdproc_client *client = call->client;
	const struct reservation *existing = find_reservation(client->server, NULL, key);
	struct reservation *own = find_reservation(client->server, client, key);

	if (existing && (exclusive || existing->exclusive))
		return refuse(call->error, "key \"%.64s\" is reserved already; use another", key);
	if (own) {
		own->times++;
		return true;
	}
	if (!lcdproc_check_id(call, key))
		return false;
	if (client->key_count == LCDPROC_MAX_KEYS)
		return refuse(call->error, "the client is at the limit of %d keys; release some",
			      LCDPROC_MAX_KEYS);
	own = xcalloc(1, sizeof *own);
	*own = (struct reservation){
		.client = client, .key = xstrdup(key), .exclusive = exclusive, .times = 1
	};
	TAILQ_INSERT_TAIL(&client->server->reservations, own, link);
	client->key_count++;
	return true;
}

static void release(struct reservation *reservation)
{
	reservation->client->key_count--;
	TAILQ_REMOVE(&reservation->client->server->reservations, reservation, link);
	free(reservation->key);
	free(reservation);
}

bool lcdproc_add_keys(const struct client_command *call)
{
	const char *first = call->args[0];
	bool has_option = *first == '-', exclusive = strcmp(first, "-exclusively") == 0;

	if (has_option && !exclusive && strcmp(first, "-shared") != 0)
		lcdproc_send_error(call, "no option \"%.64s\"; use -shared or -exclusively", first);
	for (int i = has_option; i < call->count; i++)
		if (!reserve(call, call->args[i], exclusive))
			lcdproc_answer(call, false);
	return true;
}

bool lcdproc_del_keys(const struct client_command *call)
{
	for (int i = 0; i < call->count; i++) {
		struct reservation *own =
			find_reservation(call->client->server, call->client, call->args[i]);

		if (own && --own->times == 0)
			release(own);
	}
	return true;
}

void lcdproc_release_keys(struct lcdproc_client *client)
{
	for (struct reservation *reservation = TAILQ_FIRST(&client->server->reservations), *next;
	     reservation; reservation = next) {
		next = TAILQ_NEXT(reservation, link);
		if (reservation->client == client)
			release(reservation);
	}
}

bool lcdproc_server_press(struct lcdproc_server *server, const char *key)
{
	const struct reservation *reservation = find_reservation(server, NULL, key);

	if (reservation && !reservation->exclusive)
		reservation = server->in_view
				      ? find_reservation(server, server->in_view->client, key)
				      : NULL;
	if (reservation)
		lcdproc_send(reservation->client, "key %s", key);
	return reservation != NULL;
}
