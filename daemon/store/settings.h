/* A source as it is configured. The configuration owns all that it points to. */
#ifndef LCDMUX_STORE_SETTINGS_H
#define LCDMUX_STORE_SETTINGS_H

#include "template/template.h"

struct source_settings {
	char *name;
	char *topic; /* only a label to the store; NULL if it has a remote_template */
	msec stale;  /* or NEVER */
	bool merge, each;
	struct template *match;		 /* or NULL */
	struct template *value_template; /* or NULL */
	char *remote_template;		 /* for Home Assistant to render, or NULL */
};

/* A hash of all that decides what a source holds: a value heard under some settings is as good
 * under others that are alike. It is saved, so what goes into it cannot change. */
uint64_t source_settings_identity(const struct source_settings *settings);
bool source_settings_alike(const struct source_settings *a, const struct source_settings *b);

#endif
