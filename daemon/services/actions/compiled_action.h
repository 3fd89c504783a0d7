/* An [action] with its templates compiled, so that what they read is kept current. */
#pragma once

#include "hub/service.h"

extern const struct section action_section;

struct compiled_action {
	const struct action_spec *spec; /* borrowed from the configuration */
	struct user_text value, payload;
	struct user_text *strings; /* those of `data`, in the order of action_map_data() */
	size_t string_count;
	struct entity_set entities; /* that its calls have been aimed at; the store keeps them */
	msec due;		    /* by its timer, or NEVER */
	char *logged_failure;	    /* of its timer's last run, or NULL */
	bool running;		    /* so that a command cannot lead back to it */
};

void action_compile(struct compiled_action *action, const struct action_spec *spec,
		    struct hub *hub);
void action_free(struct compiled_action *action, struct hub *hub);

/* Whether the connection that it needs is up. */
bool action_can_be_sent(const struct compiled_action *action, const struct hub *hub);

/* As hub_run_action(), with a value that has been trimmed. It does not count the outcome. */
bool action_start(struct compiled_action *action, const struct action_request *request,
		  struct hub *hub, struct completion completion, struct error *error);

/* Puts "NAME failed: " before the text, and keeps the offset at the reason. */
void action_name_failure(const char *name, struct error *error);
