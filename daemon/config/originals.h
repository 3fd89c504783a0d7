/* The files of a configuration as they were when it was loaded, so that it can be made again. */
#ifndef LCDMUX_CONFIG_ORIGINALS_H
#define LCDMUX_CONFIG_ORIGINALS_H

#include "config/config.h"

/* For free(). instance is NULL for the machine's first panel. */
char *config_usual_path(const char *instance);

/* The main file, and those of conf.d beside it in their order; for strings_free(). */
struct strings config_list_files(const char *main_file, struct mistakes *mistakes);

/* Reads path and conf.d beside it, as config_load() describes. Returns one reference. */
struct originals *originals_read(const char *path, const char *instance, struct mistakes *mistakes);

/* Returns another reference. */
struct originals *originals_share(struct originals *originals);

/* Drops one. Accepts NULL. */
void originals_free(struct originals *originals);

/* As config_parse(). `last`, unless it is NULL, is read after the others. */
struct config *originals_parse(const struct originals *originals, const struct config_text *last,
			       struct mistakes *mistakes);

/* The file_number of `last` in mistakes. */
size_t originals_count(const struct originals *originals);

#endif
