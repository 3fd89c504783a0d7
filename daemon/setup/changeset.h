/* Changes to the files of a configuration, held in memory until they are written together. Every
 * line that is not changed stays as it was. A section with a name is given as "encoder knob". */
#pragma once

#include "proto/base/error.h"

struct changeset;

/* Reads the main file, which may be absent, and conf.d beside it. Returns a changeset for
 * changeset_free(), or NULL if the files cannot be read or replaced. */
struct changeset *changeset_open(const char *main_file, struct error *error);
void changeset_free(struct changeset *changes);

/* The value that a key will have, for free(); or NULL. */
char *changeset_get(const struct changeset *changes, const char *section, const char *key);

/* Whether the files will have the key. */
bool changeset_has(const struct changeset *changes, const char *section, const char *key);

/* Changes a key where it stands, or adds it to conf.d/SECTION.conf. NULL comments it out. */
void changeset_set(struct changeset *changes, const char *section, const char *key,
		   const char *value);

/* Puts a secret into a file of that name beside the main one, and sets key to the file's path. */
void changeset_set_secret(struct changeset *changes, const char *section, const char *key,
			  const char *name, const char *secret);

/* Adds the sections of a text to a file in conf.d. */
void changeset_add_text(struct changeset *changes, const char *name, const char *text);

/* Removes a key that holds a secret, without showing its value. */
void changeset_erase(struct changeset *changes, const char *section, const char *key);

/* Prints what would change, never a secret. Returns false if nothing would. */
bool changeset_show(const struct changeset *changes);

/* Writes all files or none. */
bool changeset_write(struct changeset *changes, struct error *error);

/* Puts back what was there before changeset_write(). */
void changeset_revert(struct changeset *changes);
