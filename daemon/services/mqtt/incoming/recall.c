#include "services/mqtt/incoming/recall.h"

#include <stdio.h>
#include <string.h>

/* The broker does not tell in which order it got what we missed. This one lets the more particular
 * win: what is there over a deletion, the display's own topic over a group's, a row over all. */
enum { RANK_DELETION, RANK_GROUP, RANK_GROUP_ROW, RANK_OWN, RANK_OWN_ROW, RANK_COUNT };

static struct destination under(const char *base, const char *topic, bool is_group)
{
	size_t length = strlen(base);

	if (strncmp(topic, base, length) != 0 || topic[length] != '/')
		return (struct destination){ 0 };
	return (struct destination){ route_find(topic + length + 1), topic + length + 1, is_group };
}

struct destination destination_of(const struct mqtt_settings *settings, const char *topic)
{
	struct destination found = under(settings->base, topic, false);

	for (size_t i = 0; !found.route && i < settings->groups.count; i++)
		found = under(settings->groups.items[i], topic, true);
	return found;
}

/* The screen that a topic sets. */
struct target {
	char name[MAX_NAME_LENGTH + 2]; /* empty if it sets none; too long a name stays too long */
	bool is_row;
};

static struct target target_of(const struct recall *recall, const char *topic)
{
	struct destination to = destination_of(&recall->hub->config->mqtt, topic ? topic : "");
	struct target target = { 0 };

	if (to.route && to.route->effect == EFFECT_SCREEN) {
		const char *name = strchr(to.path, '/') + 1;
		size_t length = strcspn(name, "/");

		snprintf(target.name, sizeof target.name, "%.*s", (int)length, name);
		target.is_row = name[length];
	}
	return target;
}

static const struct screen *find_screen(const struct recall *recall, const struct target *target)
{
	return screens_find(board_status(recall->hub->board).screens, target->name);
}

static bool lacks_screen(const struct recall *recall, const char *topic)
{
	struct target target = target_of(recall, topic);

	return *target.name && !find_screen(recall, &target);
}

void recall_init(struct recall *recall, struct hub *hub)
{
	*recall = (struct recall){
		.hub = hub,
		.ledger = { .memory = &recall->ledger_memory, .is_thorough = true },
		.next_order = 1,
	};
}

void recall_begin_outage(struct recall *recall)
{
	recall->outage = recall->next_order;
	recall->next_order += RANK_COUNT;
}

void recall_end_outage(struct recall *recall)
{
	recall->outage = 0;
}

/* If the broker has queued a retained message of this topic, what it retains now is later. */
static uint64_t order_of_missed(struct recall *recall, uint64_t last_order, int rank)
{
	return last_order < recall->outage ? recall->outage + (uint64_t)rank : recall->next_order++;
}

uint64_t recall_order_of_deletion(struct recall *recall, const struct ledger_entry *entry)
{
	return order_of_missed(recall, entry->order, RANK_DELETION);
}

/* Whether what the topic sets is saved at once, so that a crash must not find the ledger behind.
 * Variables are saved together with it, at whatever time. */
static bool is_saved_at_once(const struct recall *recall, struct destination to,
			     const struct target *target)
{
	const struct screen *screen = *target->name ? find_screen(recall, target) : NULL;

	return screen ? screen->options.keep
		      : to.route->effect == EFFECT_SETTING && !strchr(to.route->filter, '+');
}

bool recall_hear(struct recall *recall, const struct mqtt_message *message,
		 enum retention retention, uint64_t *order)
{
	struct destination to = destination_of(&recall->hub->config->mqtt, message->topic);

	if (!to.route)
		return false;
	/* What happened once does not happen again when the broker replays it. */
	if (to.route->effect == EFFECT_EVENT || to.route->effect == EFFECT_LINES) {
		*order = recall->next_order++;
		return !message->retained;
	}

	struct ledger_entry *entry = ledger_find(&recall->ledger, message->topic);
	struct ledger_entry before = entry ? *entry : (struct ledger_entry){ 0 };
	enum news news = ledger_hear(&recall->ledger, message, retention);
	struct target target = target_of(recall, message->topic);

	entry = ledger_find(&recall->ledger, message->topic);

	bool changed = before.stored != (entry ? entry->stored : 0);

	if (news == NEWS_MISSED)
		*order = order_of_missed(recall, before.order,
					 (to.is_group ? RANK_GROUP : RANK_OWN) + target.is_row);
	else if (news == NEWS_OWED || (news == NEWS_NONE && !changed))
		*order = before.order;
	else
		*order = recall->next_order++;
	if (entry && retention != RETENTION_NONE && retention != RETENTION_UNKNOWN)
		entry->order = *order;
	if (changed && is_saved_at_once(recall, to, &target))
		hub_announce(recall->hub, &(struct notice){ .kind = NOTICE_MUST_SAVE });
	return news != NEWS_NONE;
}

/* A screen that is made anew has nothing of the one that was deleted. */
static void spend_earlier_messages(struct recall *recall, const struct target *target)
{
	for (size_t i = 0; i < recall->ledger.count; i++) {
		struct ledger_entry *entry = &recall->ledger.entries[i];

		if (entry->standing == STANDING_APPLIED &&
		    strcmp(target_of(recall, entry->topic).name, target->name) == 0)
			entry->standing = STANDING_SPENT;
	}
}

bool recall_apply(struct recall *recall, const struct mqtt_message *message, struct error *error)
{
	struct destination to = destination_of(&recall->hub->config->mqtt, message->topic);
	struct target target = target_of(recall, message->topic);
	bool was_absent = *target.name && !find_screen(recall, &target);
	bool applied = hub_deliver(recall->hub, to.path, message->payload, message->length, error);

	if (was_absent && find_screen(recall, &target))
		spend_earlier_messages(recall, &target);
	if (applied)
		ledger_note_applied(&recall->ledger, message);
	return applied;
}

/* Only a clean stop knows that a screen which is gone has not come back since. */
json_t *recall_save(const struct recall *recall, bool stopping)
{
	json_t *saved = ledger_save(&recall->ledger, stopping);

	for (size_t i = 0; stopping && i < recall->ledger.count; i++) {
		const struct ledger_entry *entry = &recall->ledger.entries[i];

		if (entry->standing == STANDING_APPLIED && lacks_screen(recall, entry->topic))
			json_object_set_new(json_array_get(saved, i), "spent", json_true());
	}
	return saved;
}

void recall_restore(struct recall *recall, const json_t *saved)
{
	ledger_restore(&recall->ledger, saved);
	for (size_t i = 0; i < recall->ledger.count; i++) {
		struct ledger_entry *entry = &recall->ledger.entries[i];

		if (entry->order >= recall->next_order)
			recall->next_order = entry->order + 1;
		if (entry->standing == STANDING_APPLIED && lacks_screen(recall, entry->topic))
			entry->standing = STANDING_OWED;
	}
}
