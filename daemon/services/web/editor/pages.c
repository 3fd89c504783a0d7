/* Reads and replaces the saved pages. A new text is checked, then written by a thread, and only
 * then applied. So the panel always shows what a restart would show.
 *
 * The ready pages, which the build embeds, are served from here too. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/file.h"
#include "host/job.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"

#include "ready_pages.inc"

/* A save that comes while another is being written is tried again after this time. */
#define RETRY ((msec)50)

/* A save that is under way. It frees itself when it is done. */
struct save {
	struct web *web;
	struct http_request *request; /* waits for the job; NULL if its client has left */
	struct job *job;
	bool is_stopping;

	/* While the job runs, only its thread touches these: */
	char *path;
	struct strbuf bytes;
	struct pages_tag expected; /* of the file that it replaces */
	char *set_aside;	   /* where another file went, or NULL */
	int failure;
};

/* If the file is not the one that the daemon has read, the client has not seen it either. It is
 * then moved aside, and not overwritten. */
static void write_pages(void *data)
{
	struct save *save = data;
	AUTO(strbuf) present = { 0 };
	int failure = file_read(save->path, MAX_PAGES_BYTES, &present);
	bool is_unread = failure ? failure != ENOENT
				 : strcmp(pages_tag(&present).text, save->expected.text) != 0;

	save->failure =
		file_replace_keeping(save->path, strbuf_text(&save->bytes), save->bytes.length,
				     is_unread ? "unread" : NULL, &save->set_aside);
}

static void save_free(struct save *save)
{
	strbuf_free(&save->bytes);
	free(save->set_aside);
	free(save->path);
	free(save);
}

/* The text is parsed again, because a reload may have come while it was written. */
static bool apply(const struct save *save, struct error *error)
{
	struct hub *hub = save->web->context.hub;
	struct config *running = hub->config;

	if (save->failure)
		return refuse_as(error, ERROR_FULL,
				 "cannot write %s: %s; check that its folder exists, is the "
				 "daemon's and has room",
				 save->path, strerror(save->failure));
	if (save->is_stopping)
		return true;
	if (!running->pages_are_editable || strcmp(running->pages.path, save->path) != 0)
		return refuse_as(error, ERROR_READ_ONLY,
				 "the configuration changed while %s was written; reload once more",
				 save->path);

	struct config *fresh =
		pages_replace(running, strbuf_text(&save->bytes), save->bytes.length, error);

	if (fresh)
		hub_replace_pages(hub, fresh);
	return fresh;
}

static void reply_with_tag(struct http_request *request, struct pages_tag tag,
			   const struct strbuf *text)
{
	http_add_header(request, "ETag", tag.text);
	http_reply_text(request, HTTP_OK, text);
}

static void on_written(void *data)
{
	struct save *save = data;
	struct error error;
	bool ok = apply(save, &error);

	save->web->save = NULL;
	if (save->set_aside && !save->failure)
		log_warning("%s was not what the daemon had read; that is now in %s", save->path,
			    save->set_aside);
	if (ok)
		log_info("saved %s", save->path);
	else
		log_error("%s", error.text);
	if (save->request && ok)
		reply_with_tag(save->request, pages_tag(&save->bytes), &(struct strbuf){ 0 });
	else if (save->request)
		http_refuse_for(save->request, &error);
	save_free(save);
}

static void on_lost(void *holder)
{
	struct save *save = holder;

	save->request = NULL;
}

void save_finish(struct save *save)
{
	save->is_stopping = true;
	job_finish(save->job);
}

/* A configured screen replaces a pushed one of its name, which may be an alarm. So the editor asks
 * its user, and then names that screen in a header. */
static bool check_screen_names(const struct http_request *request, const struct config *fresh,
			       struct error *error)
{
	const char *agreed = http_header(request, "Lcdmux-Replace");
	const struct hub *hub = request->hub;

	for (size_t i = 0; i < fresh->board.screen_count; i++) {
		const char *name = fresh->board.screens[i].name;
		const struct screen *screen = screens_find(board_status(hub->board).screens, name);

		if (screen && screen->origin == ORIGIN_PUSHED &&
		    !(agreed && strcmp(agreed, name) == 0))
			return refuse_as(
				error, ERROR_READ_ONLY,
				"a screen \"%s\" has been pushed, and this page would replace "
				"it; choose another name, or first send: del %s",
				name, name);
	}
	return true;
}

static bool check_text(const struct http_request *request, const char *bytes, size_t length,
		       struct error *error)
{
	struct config *running = request->hub->config;

	if (length > MAX_PAGES_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the pages are past the limit of 256 KiB; remove some");

	struct config *fresh = pages_replace(running, bytes, length, error);
	bool ok = fresh && pages_check(&fresh->pages, &running->pages, error) &&
		  check_screen_names(request, fresh, error);

	config_free(fresh);
	return ok;
}

/* On success, it holds the request until the file is written. */
static bool start_save(struct http_request *request, const char *bytes, size_t length,
		       struct error *error)
{
	const struct hub *hub = request->hub;
	struct save *save = xcalloc(1, sizeof *save);

	*save = (struct save){ .web = request->web,
			       .request = request,
			       .path = xstrdup(hub->config->pages.path),
			       .expected = hub->config->pages.tag };
	strbuf_add(&save->bytes, bytes, length);
	save->job = job_start(hub->events, write_pages, on_written, save, error);
	if (!save->job) {
		save_free(save);
		return false;
	}
	request->web->save = save;
	server_hold(request, on_lost, save);
	return true;
}

/* The header may list several tags, and a proxy that compresses marks ours as weak. */
static bool is_stale(const char *if_match, const struct saved_pages *pages)
{
	return if_match && strcmp(if_match, "*") != 0 && !strstr(if_match, pages->tag.text);
}

static void put_text(struct http_request *request, const char *bytes, size_t length)
{
	struct error error;

	if (request->web->save)
		server_postpone(request, clock_mono() + RETRY);
	else if (is_stale(http_header(request, "If-Match"), &request->hub->config->pages))
		http_refuse(request, STATUS_PRECONDITION_FAILED, ERROR_READ_ONLY,
			    "the pages have changed since you read them; read them again");
	else if (!check_text(request, bytes, length, &error) ||
		 !start_save(request, bytes, length, &error))
		http_refuse_for(request, &error);
}

void serve_put_pages(struct http_request *request)
{
	put_text(request, http_body_bytes(request), http_body_size(request));
}

void serve_put_entries(struct http_request *request)
{
	json_auto_t *entries = http_body_json(request);
	AUTO(strbuf) text = { 0 };
	struct error error;

	if (entries_to_text(entries, &text, &error))
		put_text(request, strbuf_text(&text), text.length);
	else
		http_refuse_for(request, &error);
}

void serve_get_pages(struct http_request *request)
{
	const struct saved_pages *pages = &request->hub->config->pages;

	reply_with_tag(request, pages->tag, &pages->bytes);
}

void serve_get_entries(struct http_request *request)
{
	const struct saved_pages *pages = &request->hub->config->pages;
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
	http_add_header(request, "ETag", pages->tag.text);
	http_reply_json(request, entries);
}

struct ready_page ready_page_at(size_t index)
{
	if (index >= ARRAY_LEN(files))
		return (struct ready_page){ 0 };
	return (struct ready_page){ files[index].path + strlen("/"),
				    (const char *)contents + files[index].offset };
}

void serve_ready_pages(struct http_request *request)
{
	json_t *pages = allocated(json_array());

	for (size_t i = 0; i < ARRAY_LEN(files); i++)
		json_array_append_new(pages,
				      entries_from_text(ready_page_at(i).text, files[i].size));
	http_reply_json(request, pages);
}
