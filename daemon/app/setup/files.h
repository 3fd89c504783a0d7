/* What draft.c, which edits, shares with files.c, which reads and writes. */
#ifndef LCDMUX_APP_SETUP_FILES_H
#define LCDMUX_APP_SETUP_FILES_H

#include <sys/stat.h>

#include "app/setup/draft.h"
#include "proto/base/strbuf.h"

struct draft_file {
	char *path;
	bool is_secret, existed, written;
	struct stat before;	/* if it existed */
	struct strbuf original; /* its bytes then */
	char *text;		/* as it will be, in UTF-8 with \n */
	struct strbuf changes;	/* lines to show; empty while it stays as it is */
};

struct draft {
	char *folder; /* of the main file; absolute */
	struct draft_file *files;
	size_t count;
	bool made_folder, made_fragments; /* so they can be taken back */
};

/* The file at that path from the folder, read when first asked for; valid until the next call. */
struct draft_file *draft_file(struct draft *draft, const char *name);

#endif
