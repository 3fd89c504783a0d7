/* Takes frames to the panel's writer, or to the terminal, and logs the panel's health. */
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "display/writer.h"
#include "host/log.h"
#include "hub/picture.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"

struct output {
	struct hub *hub;
	struct writer *writer;	    /* or NULL */
	struct panel_health health; /* as last logged */
	struct observer observer;
	struct panel_settings settings; /* the writer's */
	struct event *health_changed;
	bool has_drawn;

	int picture_lines;
	unsigned long log_lines; /* when the picture was drawn */
};

static void draw_on_terminal(struct output *output, const struct frame *frame)
{
	bool still_last = output->log_lines == log_lines_written();

	output->picture_lines =
		report_on_terminal(frame, stdout, still_last ? output->picture_lines : 0);
	output->log_lines = log_lines_written();
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct output *output = owner;

	if (notice->kind != NOTICE_FRAME || !output->writer)
		return;
	writer_show(output->writer, &output->hub->frame);
	output->has_drawn = true;
	if (output->settings.interface == INTERFACE_VIRTUAL && isatty(STDOUT_FILENO))
		draw_on_terminal(output, &output->hub->frame);
}

static void announce_keys(struct output *output)
{
	struct notice notice = { .kind = NOTICE_PANEL_KEYS };

	while (writer_take_keys(output->writer, &notice.keys))
		hub_announce(output->hub, &notice);
}

static void on_health_changed(evutil_socket_t fd, short what, void *argument)
{
	struct output *output = argument;
	struct hub *hub = output->hub;
	struct panel_health health = writer_take_event(output->writer);
	bool new_fault = health.faults != output->health.faults;

	(void)fd, (void)what;
	log_health_change(&output->health, &health);
	output->health = health;
	/* A fault lets go of the keys; even a brief one must not pass for the end of a press. */
	output->health.faulty |= new_fault;
	announce_keys(output);
	output->health.faulty = health.faulty;
	hub_touch(hub);
}

/* A panel that is left alone must not go on showing values that nothing keeps true. */
static void say_goodbye(struct output *output)
{
	struct frame goodbye;

	if (!output->has_drawn)
		return;
	board_draw_goodbye(output->hub->board, &goodbye);
	writer_show(output->writer, &goodbye);
}

static void stop_writer(struct output *output)
{
	if (output->health_changed)
		event_free(output->health_changed);
	writer_stop(output->writer);
	output->health_changed = NULL;
	output->health = (struct panel_health){ 0 };
	output->writer = NULL;
	output->has_drawn = false;
}

static void log_settings(const struct panel_settings *settings)
{
	if (settings->interface == INTERFACE_VIRTUAL)
		log_info("the panel is virtual, %dx%d; for a real one, set model and device under "
			 "[display]",
			 settings->cols, settings->rows);
	else
		log_info("panel: %s, %dx%d, %s on %s", settings->model->name, settings->cols,
			 settings->rows, panel_interface_name(settings->interface),
			 settings->device);
}

static bool claim(void *self, const struct config *config, struct error *error)
{
	struct output *output = self;
	struct hub *hub = output->hub;

	if (output->writer && panel_settings_equal(&output->settings, &config->panel))
		return true;
	if (!output->health.faulty && !panel_same_place(&output->settings, &config->panel))
		say_goodbye(output);
	stop_writer(output);
	output->writer = writer_start(&config->panel, error);
	if (!output->writer)
		return false;
	output->settings = config->panel;
	output->health_changed =
		allocated(event_new(hub->events, writer_event_fd(output->writer),
				    EV_READ | EV_PERSIST, on_health_changed, output));
	event_add(output->health_changed, NULL);
	log_settings(&output->settings);
	hub_redraw(hub);
	return true;
}

static void *create(struct service_context context)
{
	struct output *output = xcalloc(1, sizeof *output);

	output->hub = context.hub;
	output->observer = (struct observer){ .notify = on_notice, .owner = output };
	hub_add_observer(context.hub, &output->observer);
	return output;
}

static void destroy(void *self)
{
	struct output *output = self;

	say_goodbye(output);
	stop_writer(output);
	hub_remove_observer(output->hub, &output->observer);
	free(output);
}

static const char *problem(const void *self)
{
	const struct output *output = self;

	return output->health.faulty ? output->health.fault.text : NULL;
}

static void report(const void *self, json_t *out)
{
	const struct output *output = self;
	const struct panel_settings *panel = &output->hub->config->panel;
	struct panel_health health =
		output->writer ? writer_health(output->writer) : (struct panel_health){ 0 };

	report_text(out, "panel", health.faulty ? "fault" : "ok");
	report_text(out, "panel_problem", health.faulty ? health.fault.text : NULL);
	if (health.light_faulty)
		report_text(out, "light_problem", health.light_fault.text);
	report_text(out, "model", panel->model->name);
	report_text(out, "interface", panel_interface_name(panel->interface));
	report_text(out, "device", panel->device);
	json_object_set_new(out, "size", json_sprintf("%dx%d", panel->cols, panel->rows));
	report_count(out, "panel_faults", health.faults);
	report_count(out, "panel_heals", health.heals);
	report_count(out, "panel_bytes", health.bytes);
}

static void summarize(const void *self, struct strbuf *out)
{
	const struct panel_settings *panel = &((const struct output *)self)->hub->config->panel;

	if (problem(self))
		strbuf_printf(out, "Panel fault: %s; ", problem(self));
	else
		strbuf_printf(out, "%dx%d panel %s; ", panel->cols, panel->rows,
			      panel->interface == INTERFACE_VIRTUAL ? "is virtual" : "ok");
}

const struct service output_service = {
	.name = "panel",
	.create = create,
	.claim = claim,
	.destroy = destroy,
	.problem = problem,
	.summarize = summarize,
	.report = report,
};
