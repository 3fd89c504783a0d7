/* One request that has been let in, and what its endpoint may use to answer it. */
#ifndef LCDMUX_WEB_EXCHANGE_H
#define LCDMUX_WEB_EXCHANGE_H

#include "services/web/server.h"

/* All is borrowed, and the struct itself only for the call. */
struct exchange {
	struct evhttp_request *request;
	const char *rest; /* of the path, past the endpoint's own part */
	struct visitor *visitor;
	struct hub *hub;
	struct peer_pool *peers;
	struct streams *streams;
	struct page_store *pages;
};

#endif
