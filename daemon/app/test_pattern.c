/* --test-pattern: holds the pattern on the configured panel until it is told to stop. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "app/app.h"
#include "display/pattern.h"
#include "display/writer.h"
#include "host/log.h"
#include "proto/base/alloc.h"

/* Faults are retried meanwhile, so that wires can be moved while it runs. */
static bool wait_for_stop(struct writer *writer, const sigset_t *signals)
{
	struct pollfd watched[] = { { signalfd(-1, signals, SFD_CLOEXEC), POLLIN, 0 },
				    { writer_event_fd(writer), POLLIN, 0 } };
	struct panel_health before = { 0 };

	while (poll(watched, 2, -1) > 0 && !watched[0].revents) {
		struct panel_health health = writer_take_event(writer);

		log_health_change(&before, &health);
		before = health;
	}
	close(watched[0].fd);
	return !before.faulty;
}

bool test_pattern_show(const struct config *config)
{
	bool is_virtual = config->panel.interface == INTERFACE_VIRTUAL;
	AUTO(strbuf) explanation = { 0 };
	struct frame pattern;
	struct error error;
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	struct writer *writer = writer_start(&config->panel, &error);

	if (!writer) {
		log_error("%s", error.text);
		return false;
	}
	pattern_draw(&config->panel, &pattern);
	writer_show(writer, &pattern);
	pattern_explain(&config->panel, &explanation);
	printf("%s\n%s\n", strbuf_text(&explanation),
	       is_virtual ? "The panel is virtual; set model and device under [display]."
			  : "Ctrl-C ends the test.");
	fflush(stdout);

	bool healthy = is_virtual || wait_for_stop(writer, &signals);

	writer_stop(writer);
	return healthy;
}
