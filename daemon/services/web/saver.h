/* Reads and replaces the saved pages. A text is checked, then written off the loop, then applied;
 * so what shows is what a restart would show. */
#ifndef LCDMUX_WEB_SAVER_H
#define LCDMUX_WEB_SAVER_H

#include "services/web/exchange.h"

/* For saver_free(), which waits for the disk. Every visitor must have been closed by then. */
struct saver *saver_new(struct service_context context);
void saver_free(struct saver *saver);

/* As configuration text, with an ETag. */
void saver_serve_text(const struct exchange *exchange);
void saver_take_text(const struct exchange *exchange);

/* The same as the array of config/entries.h. A header that is left out has a "problem". */
void saver_serve_entries(const struct exchange *exchange);
void saver_take_entries(const struct exchange *exchange);

/* In quotes, as the header has it. */
struct etag {
	char text[20];
};

struct etag saver_etag(const struct saved_pages *pages);

#endif
