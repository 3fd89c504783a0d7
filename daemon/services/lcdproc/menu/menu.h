/* A client's menu: a tree of items, which is one external menu of the board. */
#pragma once

#include "board/external.h"
#include "services/lcdproc/internal.h"

/* An action, a checkbox or a ring is used from its line in the list. The other types are
 * entered. */
enum item_type {
	ITEM_ACTION,
	ITEM_CHECKBOX,
	ITEM_RING,
	ITEM_MENU,
	ITEM_SLIDER,
	ITEM_NUMERIC,
	ITEM_ALPHA,
	ITEM_IP,
};

enum item_text {
	TEXT_ID,
	TEXT_LABEL,
	TEXT_PREVIOUS, /* where the back key leads, if set */
	TEXT_NEXT,     /* where the enter key leads, if set */
	TEXT_STRINGS,  /* of a ring, with tabs between them */
	TEXT_VALUE,    /* of an alpha or ip */
	TEXT_MASK,
	TEXT_EXTRA, /* further characters that an alpha allows */
	ITEM_TEXTS,
};

struct client_item {
	TAILQ_ENTRY(client_item) link;
	struct client_item *parent; /* NULL for the root */
	TAILQ_HEAD(item_list, client_item) children;
	struct client_item *selected; /* a child, or NULL; see item_selected() */

	enum item_type type;
	char *texts[ITEM_TEXTS];	  /* in the client's encoding; NULL if unset */
	int value, least, greatest, step; /* for an alpha, least and greatest are lengths */
	bool hidden, has_gray, has_capitals, has_small_letters, has_digits, is_v6;
};

/* A numeric, alpha or ip that is being changed, a character at a time. */
struct item_editor {
	char text[LCDPROC_MAX_ID_BYTES + 1];
	int position;
	bool refused; /* the last key went beyond the item's limits */
};

struct client_menu {
	struct lcdproc_client *client;
	struct external_menu external;
	struct client_item *root;
	struct id_index items;
	int item_count;

	struct client_item *active;   /* NULL while the user is elsewhere */
	struct client_item *entrance; /* while menu_goto opens the menu */
	struct item_editor editor;
};

extern const char *const checkbox_words[];

static inline bool item_is_entered(const struct client_item *item)
{
	return item->type >= ITEM_MENU;
}

static inline const char *item_text(const struct client_item *item, enum item_text which)
{
	return item->texts[which] ? item->texts[which] : "";
}

/* items.c */
/* NULL if there is no such item, or if menu is NULL. */
struct client_item *item_find(const struct client_menu *menu, const char *id);
/* Copies the text, unless that would pass the limit of memory. */
bool item_set_text(struct lcdproc_server *server, struct client_item *item, enum item_text which,
		   const char *text, struct error *error);

/* navigation.c */
/* Through these the board shows the menu, and gives it keys. They borrow it. */
struct external_menu client_menu_callbacks(struct client_menu *menu);
/* Moves the user to an item, or with NULL out of the menu, and sends the client its events. */
void client_menu_go(struct client_menu *menu, struct client_item *item);
/* Whether it names something other than an item, as _quit_ does. */
bool link_is_special(const char *id);

/* editor.c */
/* Starts, or starts again, with the item's present value. */
void editor_start(struct item_editor *editor, const struct client_item *item);
/* Changes the character under the cursor to the next or the previous one. */
void editor_step(struct item_editor *editor, const struct client_item *item, bool up);
/* Moves to the next character. After the last, returns the value for free(), if it is allowed. */
char *editor_enter(struct item_editor *editor, const struct client_item *item);
