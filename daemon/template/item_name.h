/* The name of an item, as `items` and item() take it: what it stands for, and how a template would
 * read that. */
#pragma once

#include "template/template.h"

enum item_kind {
	ITEM_SOURCE,   /* kitchen, kitchen.humidity, rooms['Living room'].temperature */
	ITEM_VARIABLE, /* var.NAME, perhaps with fields */
	ITEM_FACT,     /* sys.NAME */
	ITEM_ENTITY,   /* sensor.outside, states.sensor.outside, climate.lounge.humidity */
	ITEM_PATTERN,  /* sensor.*_battery */
	ITEM_AREA,     /* area:kitchen */
};

enum { MAX_ITEM_NAME_BYTES = 512, MAX_ITEM_FIELDS = 8 };

/* Owns its strings. */
struct item_name {
	enum item_kind kind;
	char *subject; /* the name of the source, variable, fact or area; the id; or the pattern */
	char *fields[MAX_ITEM_FIELDS]; /* of an entity, only its attribute */
	size_t field_count;
	/* An expression that reads the value. For a pattern, what must be fetched, as a pattern of
	 * struct entity_set. NULL for an area. */
	char *reads;
};

/* The word that the name starts with, for free(). If a source has that name, the item is of it. */
char *item_name_head(const char *text);

/* Fills *out, for item_name_free(), which a failure needs too. */
bool item_name_parse(const char *text, bool head_is_source, struct item_name *out,
		     struct error *error);
void item_name_free(struct item_name *name);

/* Appends a literal that a template reads as exactly this text. */
void template_quote(const char *text, struct strbuf *out);
