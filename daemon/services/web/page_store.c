#include "services/web/page_store.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/file.h"
#include "host/job.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "services/web/entries.h"

/* How soon a request that found the disk busy with another is looked at again. */
#define RETRY ((msec)50)

/* The job has this to itself. */
struct writing {
	char *path;
	struct strbuf bytes;
	struct pages_tag expected; /* of the file that it replaces */
	char *set_aside;	   /* where another file went, or NULL */
	int failure;
	struct page_store *owner;
};

struct page_store {
	struct hub *hub;
	struct job *job;
	bool is_stopping;

	/* Who waits for the job; NULL if they have left. */
	struct visitor *visitor;
	struct evhttp_request *request;
};

/* A file that the daemon has not read, because it could not or someone has edited it since, is
 * something that the sender has not seen either. */
static void write_pages(void *data)
{
	struct writing *writing = data;
	struct strbuf present = { 0 };
	int failure = file_read(writing->path, MAX_PAGES_BYTES, &present);
	bool is_unread = failure ? failure != ENOENT
				 : strcmp(pages_tag(&present).text, writing->expected.text) != 0;

	writing->failure = file_replace_keeping(writing->path, strbuf_text(&writing->bytes),
						writing->bytes.length, is_unread ? "unread" : NULL,
						&writing->set_aside);
	strbuf_free(&present);
}

static void free_writing(struct writing *writing)
{
	strbuf_free(&writing->bytes);
	free(writing->set_aside);
	free(writing->path);
	free(writing);
}

/* It is parsed anew, because a reload may have come while it was written. */
static bool apply(const struct writing *writing, struct error *error)
{
	struct hub *hub = writing->owner->hub;
	struct config *running = hub->config;

	if (writing->failure)
		return refuse_as(error, ERROR_FULL,
				 "cannot write %s: %s; check that its folder exists, is the "
				 "daemon's and has room",
				 writing->path, strerror(writing->failure));
	if (writing->owner->is_stopping)
		return true;
	if (!running->pages_are_editable || strcmp(running->pages.path, writing->path) != 0)
		return refuse_as(error, ERROR_READ_ONLY,
				 "the configuration changed while %s was written; reload once more",
				 writing->path);

	struct config *fresh =
		pages_replace(running, strbuf_text(&writing->bytes), writing->bytes.length, error);

	if (fresh)
		hub_replace_pages(hub, fresh);
	return fresh;
}

static void answer(struct page_store *self, const struct writing *writing,
		   const struct error *error)
{
	visitor_stop_holding(self->visitor);
	if (error) {
		http_refuse_for(self->request, error);
	} else {
		http_add_header(self->request, "ETag", pages_tag(&writing->bytes).text);
		http_reply(self->request, HTTP_OK, PLAIN_TEXT, "", 0);
	}
	self->visitor = NULL;
}

static void on_written(void *data)
{
	struct writing *writing = data;
	struct page_store *self = writing->owner;
	struct error error;
	bool ok = apply(writing, &error);

	self->job = NULL;
	if (writing->set_aside && !writing->failure)
		log_warning("%s was not what the daemon had read; that is now in %s", writing->path,
			    writing->set_aside);
	if (ok)
		log_info("saved %s", writing->path);
	else
		log_error("%s", error.text);
	if (self->visitor)
		answer(self, writing, ok ? NULL : &error);
	free_writing(writing);
}

static void on_lost(void *holder)
{
	struct page_store *self = holder;

	self->visitor = NULL;
}

/* A configured screen replaces a pushed one of its name, which may be an alarm. */
static bool check_screen_names(const struct hub *hub, const struct config *fresh,
			       struct error *error)
{
	for (size_t i = 0; i < fresh->board.screen_count; i++) {
		const char *name = fresh->board.screens[i].name;
		const struct screen *screen = screens_find(board_status(hub->board).screens, name);

		if (screen && screen->origin == ORIGIN_PUSHED)
			return refuse_as(
				error, ERROR_READ_ONLY,
				"a screen \"%s\" has been pushed, and this page would replace "
				"it; choose another name, or first send: del %s",
				name, name);
	}
	return true;
}

static bool check_text(const struct hub *hub, const char *bytes, size_t length, struct error *error)
{
	struct config *running = hub->config;

	if (length > MAX_PAGES_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the pages are past the limit of 256 KiB; remove some");

	struct config *trial = pages_replace(running, bytes, length, error);
	bool ok = trial && pages_check(&trial->pages, &running->pages, error) &&
		  check_screen_names(hub, trial, error);

	config_free(trial);
	return ok;
}

static bool start_writing(struct page_store *self, const char *bytes, size_t length,
			  struct error *error)
{
	const struct hub *hub = self->hub;
	struct writing *writing = xcalloc(1, sizeof *writing);

	*writing = (struct writing){ .path = xstrdup(hub->config->pages.path),
				     .expected = hub->config->pages.tag,
				     .owner = self };
	strbuf_add(&writing->bytes, bytes, length);
	self->job = job_start(hub->events, write_pages, on_written, writing, error);
	if (!self->job)
		free_writing(writing);
	return self->job;
}

/* The header may list several tags, and a proxy that compresses marks ours as weak. */
static bool is_stale(const char *if_match, const struct saved_pages *pages)
{
	return if_match && strcmp(if_match, "*") != 0 && !strstr(if_match, pages->tag.text);
}

static void save(const struct exchange *exchange, const char *bytes, size_t length)
{
	struct page_store *self = exchange->pages;
	const struct config *running = exchange->hub->config;
	struct evhttp_request *request = exchange->request;
	struct error error;

	if (self->job) {
		visitor_postpone(exchange->visitor, request, clock_mono() + RETRY);
	} else if (is_stale(http_header(request, "If-Match"), &running->pages)) {
		http_refuse(request, STATUS_PRECONDITION_FAILED, ERROR_READ_ONLY,
			    "the pages have changed since you read them; read them again");
	} else if (check_text(exchange->hub, bytes, length, &error) &&
		   start_writing(self, bytes, length, &error)) {
		self->visitor = exchange->visitor;
		self->request = request;
		visitor_hold(exchange->visitor, request, on_lost, self);
	} else {
		http_refuse_for(request, &error);
	}
}

void page_store_take_text(const struct exchange *exchange)
{
	save(exchange, http_body_bytes(exchange->request), http_body_size(exchange->request));
}

void page_store_take_entries(const struct exchange *exchange)
{
	json_t *entries = http_body_json(exchange->request);
	struct strbuf text = { 0 };
	struct error error;

	if (entries_to_text(entries, &text, &error))
		save(exchange, strbuf_text(&text), text.length);
	else
		http_refuse_for(exchange->request, &error);
	strbuf_free(&text);
	json_decref(entries);
}

void page_store_serve_text(const struct exchange *exchange)
{
	const struct saved_pages *pages = &exchange->hub->config->pages;

	http_add_header(exchange->request, "ETag", pages->tag.text);
	http_reply(exchange->request, HTTP_OK, PLAIN_TEXT, strbuf_text(&pages->bytes),
		   pages->bytes.length);
}

void page_store_serve_entries(const struct exchange *exchange)
{
	const struct saved_pages *pages = &exchange->hub->config->pages;
	json_t *entries = entries_from_text(strbuf_text(&pages->bytes), pages->bytes.length),
	       *entry;
	size_t index;

	json_array_foreach(entries, index, entry) {
		json_int_t line = json_integer_value(json_object_get(entry, "line"));

		for (size_t i = 0; line && i < pages->left_out_count; i++)
			if (pages->left_out[i].line == line)
				json_object_set_new(entry, "problem",
						    json_string(pages->left_out[i].why));
	}
	http_add_header(exchange->request, "ETag", pages->tag.text);
	http_reply_json(exchange->request, entries);
}

struct page_store *page_store_new(struct hub *hub)
{
	struct page_store *self = xcalloc(1, sizeof *self);

	self->hub = hub;
	return self;
}

void page_store_free(struct page_store *self)
{
	self->is_stopping = true;
	if (self->job)
		job_finish(self->job);
	free(self);
}
