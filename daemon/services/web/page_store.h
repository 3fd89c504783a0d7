/* Reads and replaces the saved pages. A text is checked, then written off the loop, then applied;
 * so what shows is what a restart would show. */
#ifndef LCDMUX_WEB_PAGE_STORE_H
#define LCDMUX_WEB_PAGE_STORE_H

#include "services/web/exchange.h"

/* For page_store_free(), which waits for the disk. Every visitor must have been closed by then. */
struct page_store *page_store_new(struct hub *hub);
void page_store_free(struct page_store *self);

/* As configuration text, with an ETag. */
void page_store_serve_text(const struct exchange *exchange);
void page_store_take_text(const struct exchange *exchange);

/* The same as the array of entries.h. A header that is left out has a "problem". */
void page_store_serve_entries(const struct exchange *exchange);
void page_store_take_entries(const struct exchange *exchange);

#endif
