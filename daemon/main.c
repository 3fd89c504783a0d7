/* lcdmuxd: runs the mode that its flags choose. */
#include <locale.h>
#include <stdio.h>

#include "app/app.h"
#include "app/bug_report.h"
#include "display/probe.h"
#include "host/job.h"
#include "proto/base/alloc.h"
#include "proto/command.h"
#include "services/table.h"
#if LCDMUX_WITH_SETUP
#include "setup/setup.h"
#endif

static void print_version(void)
{
	puts("lcdmuxd " LCDMUX_VERSION "\nOptional parts: " LCDMUX_OPTIONAL_PARTS);
}

static void print_keys(void)
{
	AUTO(strbuf) keys = { 0 };

	config_help(&keys);
	fputs(strbuf_text(&keys), stdout);
}

static bool summarise(const struct config *config)
{
	AUTO(strbuf) hints = { 0 };

	printf("ok: %dx%d %s panel, %zu source(s), %zu screen(s)\n", config->panel.cols,
	       config->panel.rows, panel_interface_name(config->panel.interface),
	       config->board.source_count, config->board.screen_count);
	config_hints(config, &hints);
	fputs(strbuf_text(&hints), stdout);
	return true;
}

/* Whoever probes does not know the model yet, so a faulty configuration is no obstacle. */
static bool probe(const struct flags *flags)
{
	AUTO(mistakes) ignored = { 0 };
	struct config *config = config_load(flags->config, flags->instance, &ignored);
	bool found = panel_probe(config ? &config->panel : NULL, stdout);

	config_free(config);
	return found;
}

static bool run_with_config(const struct flags *flags)
{
	struct error logged;
	struct config *config = daemon_load_config(flags, &logged);

	if (!config)
		return false;
	if (flags->mode == MODE_RUN)
		return daemon_run(flags, config);

	bool ok = flags->mode == MODE_CHECK	? summarise(config)
		  : flags->mode == MODE_PREVIEW ? preview_run(flags, config)
						: test_pattern_show(config);

	config_free(config);
	return ok;
}

int main(int argc, char **argv)
{
	struct flags flags;
	struct error error;

	if (!flags_parse(argc, argv, &flags, &error)) {
		fprintf(stderr, "lcdmuxd: %s; see: lcdmuxd --help\n", error.text);
		return EXIT_USAGE;
	}
	/* Only the names of days and months: numbers are read and written with a point. */
	setlocale(LC_TIME, "");
	services_register();

	switch (flags.mode) {
	case MODE_HELP:
		flags_help(stdout);
		return EXIT_DONE;
	case MODE_HELP_CONFIG:
		print_keys();
		return EXIT_DONE;
	case MODE_VERSION:
		print_version();
		return EXIT_DONE;
	case MODE_REPORT:
		print_version();
		bug_report_print(&flags);
		return EXIT_DONE;
	case MODE_PROBE:
		return probe(&flags) ? EXIT_DONE : EXIT_REFUSED;
	case MODE_SETUP:
#if LCDMUX_WITH_SETUP
		job_exit(setup_run(flags.config, flags.instance) ? EXIT_DONE : EXIT_REFUSED);
#else
		fputs("lcdmuxd: --setup was left out of this build; use --probe and "
		      "lcdmux.conf(5)\n",
		      stderr);
		return EXIT_REFUSED;
#endif
	default:
		job_exit(run_with_config(&flags) ? EXIT_DONE : EXIT_REFUSED);
	}
}
