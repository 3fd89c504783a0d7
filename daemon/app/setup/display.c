/* Finds the addresses that could be a display. Nothing here sends more than an address. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/setup/ask.h"
#include "app/setup/module.h"
#include "proto/base/alloc.h"

enum { LOOK_AGAIN, OTHER_BUS, NO_DISPLAY };

/* The index of a candidate; past them, one of the above. */
static size_t ask_candidate(const struct probe_results *findings)
{
	struct strings choices = { 0 };
	bool has_likely = findings->count && !findings->candidates[0].doubtful;

	fputs(strbuf_text(&findings->notes), stdout);
	for (size_t i = 0; i < findings->count; i++) {
		const struct candidate *candidate = &findings->candidates[i];

		add_choice(&choices, "0x%02x on %s (%s %s)", (unsigned)candidate->address,
			   candidate->device, candidate->doubtful ? "may well be" : "could also be",
			   candidate->others);
	}
	add_choice(&choices, "look again");
	add_choice(&choices, "look on another bus");
	add_choice(&choices, "go on without setting up a display");
	return ask_choice(&choices, has_likely ? 0 : findings->count + NO_DISPLAY,
			  findings->count ? "Something answers here. Which is the display?"
					  : "No display answers. What now?");
}

static bool keeps_display(const struct draft *draft, const char *device)
{
	char *model = draft_get(draft, "display", "model");
	bool keeps = model && device && ask_yes(true, "Keep the display, %s on %s?", model, device);

	free(model);
	return keeps;
}

void setup_display(struct setup *setup)
{
	char *device = draft_get(setup->draft, "display", "device");

	putchar('\n');

	bool done = keeps_display(setup->draft, device);

	if (!done)
		i2c_offer(setup);
	if (!device || strncmp(device, "/dev/i2c-", strlen("/dev/i2c-")) != 0) {
		free(device);
		device = xstrdup("");
	}
	while (!done) {
		struct probe_results findings = { 0 };

		probe_find(device, &findings);

		size_t choice = ask_candidate(&findings);

		if (choice < findings.count)
			done = module_settle(setup, &findings.candidates[choice]);
		else if (choice == findings.count + NO_DISPLAY)
			done = true;
		if (choice == findings.count + OTHER_BUS) {
			free(device);
			device =
				ask_text(NULL, "The bus, such as /dev/i2c-1 (or nothing, for all)");
		}
		strbuf_free(&findings.notes);
	}
	free(device);
}
