/* `sys` and disk(): the facts of this machine as values. */
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "text/text.h"

enum { MAX_MOUNT_PATH_BYTES = 255 };

static struct fact read_fact(struct run *run, enum machine_fact which, const char *path)
{
	struct evaluation *evaluation = run->evaluation;
	const struct machine *machine = &evaluation->env->machine;
	struct fact fact = machine->read(machine->owner, which, path, evaluation->now.mono);

	run_changes_at(run, fact.valid_until);
	run->pending_reads += fact.is_pending;
	/* Any other changes only at a time that the run knows. */
	if (evaluation->dependencies && fact.valid_until == NEVER && which != FACT_UPTIME)
		dependencies_add_fact(evaluation->dependencies, which, path, &fact);
	return fact;
}

static struct value missing_fact(struct run *run, const struct fact *fact)
{
	return missing_because(run, "%s", fact->cause ? fact->cause : "this machine does not tell");
}

struct value sys_field(struct run *run, enum machine_fact which)
{
	struct fact fact = read_fact(run, which, NULL);

	if (!fact.known)
		return missing_fact(run, &fact);
	if (which == FACT_UPTIME)
		return value_seconds(run, llround(fact.number * SECOND));
	if (sys_fields[which].type == FACT_IS_TEXT)
		return value_text(
			run_own(run, text_clean(fact.text, strnlen(fact.text, sizeof fact.text))));
	return sys_fields[which].type == FACT_IS_BOOL ? value_bool(fact.number != 0)
						      : value_number(fact.number);
}

static struct value filter_disk(const struct call *call)
{
	struct run *run = call->run;
	const char *path = print_plain(run, &call->input);

	if (*path != '/' || strlen(path) > MAX_MOUNT_PATH_BYTES)
		return missing_because(run, "disk() takes a mount point, such as '/mnt/usb'");

	struct fact fact = read_fact(run, FACT_MOUNT, path);
	struct dictionary fields = { 0 };

	if (!fact.known)
		return missing_fact(run, &fact);
	value_put(run, &fields, value_text("percent"), value_number(fact.number));
	value_put(run, &fields, value_text("used"), value_number(fact.bytes.used));
	value_put(run, &fields, value_text("free"), value_number(fact.bytes.free));
	value_put(run, &fields, value_text("total"), value_number(fact.bytes.total));
	return value_object(fields.pairs, fields.count);
}

static const struct filter rows[] = {
	{ "disk", "", 0, AS_EITHER, 0, 0, filter_disk },
};

const struct filter_table machine_filters = { rows, ARRAY_LEN(rows) };
