/* Entities for the editor: for its searches, and for previews of pages that are not saved.
 *
 * They come over a connection of their own, into a store of their own. So however many or large
 * they are, the pages that are running keep theirs. */
#pragma once

#include "services/homeassistant/connection/link.h"
#include "services/homeassistant/session/session.h"

/* Start with only `hub` set. It connects at the first request, and stops when none comes any more.
 */
struct entity_search {
	struct hub *hub;
	const char *language; /* Home Assistant's, borrowed; or NULL */
	struct api_link *link;
	struct api_session *session;
	struct store *store;
	struct unknown_entities unknown;
	struct timer *timer;
	msec ends;
	struct error overflow; /* why not all entities can be had; or empty */
};

/* Fetches the entities of a pattern for SEARCH_LEASE. Previews then see them. */
void entity_search_fetch(struct entity_search *search, const char *pattern);

/* The same for the extra with this key, and for the entity that it is of. */
void entity_search_fetch_extra(struct entity_search *search, const char *key);

/* Answers SEARCH_ENTITIES, as hub_search() does, from what has been fetched so far. */
json_t *entity_search_answer(const struct entity_search *search,
			     const struct search_request *request);

/* Disconnects, and frees the entities. It must be called at a reload. */
void entity_search_stop(struct entity_search *search);
