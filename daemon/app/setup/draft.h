/* Changes to the files of a configuration, held in memory until they are written together. Every
 * line that is not changed stays as it was. */
#ifndef LCDMUX_APP_SETUP_DRAFT_H
#define LCDMUX_APP_SETUP_DRAFT_H

#include <stdbool.h>

#include "proto/base/error.h"

struct draft;

/* Reads the main file, which may be absent, and conf.d beside it. Gives a draft for draft_free(),
 * or NULL if they cannot be read or replaced. */
struct draft *draft_open(const char *main_file, struct error *error);
void draft_free(struct draft *draft);

/* The value of a key in a section without a name, for free(); or NULL. */
char *draft_get(const struct draft *draft, const char *section, const char *key);
bool draft_has(const struct draft *draft, const char *section, const char *key);

/* Changes a key where it stands, or adds it to conf.d/SECTION.conf. NULL makes it a comment. */
void draft_set(struct draft *draft, const char *section, const char *key, const char *value);

/* Puts a secret into a file of that name beside the main one, and names the file in key. */
void draft_set_secret(struct draft *draft, const char *section, const char *key, const char *name,
		      const char *secret);

/* Takes out a key that holds a secret, without showing it. */
void draft_erase(struct draft *draft, const char *section, const char *key);

/* Prints what would change, never a secret. False if nothing would. */
bool draft_show(const struct draft *draft);

/* Writes all files or none. The second puts back what was there before. */
bool draft_write(struct draft *draft, struct error *error);
void draft_take_back(struct draft *draft);

#endif
