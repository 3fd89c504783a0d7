/* Saved pages: the screens, glyphs and sources of pages.conf, which come from the network and are
 * read after the configuration. They never stop it from loading. A section that is faulty, is not
 * allowed there or clashes with the configuration is left out, and stays in the file. */
#pragma once

#include <stdint.h>

#include "proto/base/error.h"
#include "proto/base/strbuf.h"

#define PAGES_FILE "pages.conf"

enum { MAX_PAGES_BYTES = 256 * 1024 };

struct config;

struct left_out {
	unsigned line;	   /* of its header; 0 for what comes before the first, or the whole file */
	uint64_t identity; /* of its header, keys and values */
	char *why;	   /* "pages.conf:LINE: what is wrong; what to try" */
};

/* Differs when the text does. In quotes, as HTTP's ETag has it. */
struct pages_tag {
	char text[20];
};

struct pages_tag pages_tag(const struct strbuf *bytes);

/* Part of a configuration, which owns it. */
struct saved_pages {
	char *path;		   /* NULL without a state file */
	struct left_out *left_out; /* causes come before what follows from them */
	size_t left_out_count;

	/* Only while they are editable: */
	struct strbuf bytes; /* of the file */
	struct pages_tag tag;
};

/* Takes over a configuration that has a state file. Returns it, or one in its place, with the
 * saved pages added. Logs what it leaves out. */
struct config *pages_load(struct config *config);

/* Returns, for config_free(), the running configuration with these pages in place of its own, or
 * NULL. All other settings are the very same, and no file is read. The pages must be editable. */
struct config *pages_replace(struct config *running, const char *bytes, size_t length,
			     struct error *error);

/* Fails if fresh leaves out a section, unless running left out the very same. */
bool pages_check(const struct saved_pages *fresh, const struct saved_pages *running,
		 struct error *error);

void pages_free(struct saved_pages *pages);
