/* Adding, setting and deleting widgets, within their limits. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/parts.h"
#include "services/lcdproc/widget_types.h"

static size_t own_bytes(const char *id)
{
	return sizeof(struct widget) + strlen(id);
}

static size_t text_bytes(const struct widget_data *data)
{
	return (size_t)data->length * sizeof *data->text;
}

static struct widget *search_frame(const struct widget *frame, const char *id)
{
	struct widget *child;

	TAILQ_FOREACH(child, &frame->children, link) {
		struct widget *found = strcmp(child->id, id) == 0 ? child : search_frame(child, id);

		if (found)
			return found;
	}
	return NULL;
}

/* Ids may repeat; the one that is drawn first is meant. */
static struct widget *find_widget(const struct lcdproc_screen *screen, const char *id)
{
	struct id_entry *entry = id_index_find(&screen->widgets, id);

	if (entry && !entry->item)
		entry->item = search_frame(&screen->root, id);
	return entry ? entry->item : NULL;
}

/* Both accept a screen that was not found, and leave its error. */
static struct widget *widget_named(const struct client_command *call,
				   const struct lcdproc_screen *screen, const char *id)
{
	struct widget *widget = screen ? find_widget(screen, id) : NULL;

	if (screen && !widget)
		error_format(call->error, ERROR_NOT_FOUND,
			     "no widget \"%.64s\" on that screen; make it with widget_add", id);
	return widget;
}

static bool choose_parent(const struct client_command *call, struct lcdproc_screen *screen,
			  struct widget **out)
{
	if (!screen)
		return false;
	*out = &screen->root;
	if (call->count < 4 || !token_is_option(call->args[3], "in"))
		return true;
	if (call->count < 5)
		return refuse(call->error, "-in lacks its value; name a frame");
	*out = widget_named(call, screen, call->args[4]);
	return *out && ((*out)->kind == WIDGET_FRAME ||
			refuse(call->error, "widget \"%.64s\" is no frame; name a frame after -in",
			       call->args[4]));
}

static bool check_room(const struct client_command *call, const struct lcdproc_screen *screen,
		       const struct widget *parent, enum widget_kind kind)
{
	int depth = 0;

	if (screen->widget_count == LCDPROC_MAX_WIDGETS)
		return refuse(call->error, "the screen is at the limit of %d widgets; delete some",
			      LCDPROC_MAX_WIDGETS);
	for (; parent; parent = parent->parent)
		depth++;
	return kind != WIDGET_FRAME || depth <= LCDPROC_MAX_FRAME_DEPTH ||
	       refuse(call->error, "frames are nested to the limit of %d; put this one further out",
		      LCDPROC_MAX_FRAME_DEPTH);
}

bool lcdproc_widget_add(const struct client_command *call)
{
	struct lcdproc_screen *screen = lcdproc_screen_named(call);
	const char *id = call->args[1];
	struct widget *parent;
	enum widget_kind kind;

	if (!choose_parent(call, screen, &parent) || !lcdproc_check_id(call, id) ||
	    !widget_kind_named(call->args[2], &kind, call->error) ||
	    !check_room(call, screen, parent, kind) ||
	    !lcdproc_exchange_memory(call->client->server, 0, own_bytes(id), call->error))
		return false;

	struct widget *widget = xcalloc(1, sizeof *widget);

	*widget = (struct widget){ .id = xstrdup(id), .kind = kind, .parent = parent };
	TAILQ_INIT(&widget->children);
	TAILQ_INSERT_TAIL(&parent->children, widget, link);
	id_index_add(&screen->widgets, id, widget);
	screen->widget_count++;
	return true;
}

static void delete_widget(struct lcdproc_screen *screen, struct widget *widget)
{
	lcdproc_empty_frame(screen, widget);
	TAILQ_REMOVE(&widget->parent->children, widget, link);
	id_index_remove(&screen->widgets, widget->id);
	screen->widget_count--;
	screen->client->server->memory -= own_bytes(widget->id) + text_bytes(&widget->data);
	free(widget->data.text);
	free(widget->id);
	free(widget);
}

void lcdproc_empty_frame(struct lcdproc_screen *screen, struct widget *frame)
{
	for (struct widget *child = TAILQ_FIRST(&frame->children), *next; child; child = next) {
		next = TAILQ_NEXT(child, link);
		delete_widget(screen, child);
	}
}

bool lcdproc_widget_del(const struct client_command *call)
{
	struct lcdproc_screen *screen = lcdproc_screen_named(call);
	struct widget *widget = widget_named(call, screen, call->args[1]);

	if (!widget)
		return false;
	delete_widget(screen, widget);
	return true;
}

bool lcdproc_widget_set(const struct client_command *call)
{
	struct widget *widget = widget_named(call, lcdproc_screen_named(call), call->args[1]);
	const struct charset *charset = &call->client->server->hub->config->board.display.charset;
	struct widget_data data;

	if (!widget)
		return false;
	switch (widget_read(widget->kind, call->args + 2, call->count - 2, charset, &data,
			    call->error)) {
	case WIDGET_REFUSED:
		return false;
	case WIDGET_REFUSED_MILDLY:
		lcdproc_answer(call, false);
		return true;
	case WIDGET_READ:
		break;
	}
	if (!lcdproc_exchange_memory(call->client->server, text_bytes(&widget->data),
				     text_bytes(&data), call->error)) {
		free(data.text);
		return false;
	}
	free(widget->data.text);
	widget->data = data;
	return true;
}
