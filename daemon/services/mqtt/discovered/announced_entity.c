#include "services/mqtt/discovered/announced_entity.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/number.h"
#include "text/text.h"

#define MAX_SAVED_AGE (36500 * DAY)

enum { MAX_STATE_CHARACTERS = 255 };   /* as in Home Assistant */
enum { MAX_CONFIG_BYTES = 16 * 1024 }; /* it stays in memory, and goes into the state file */

static const struct charset no_glyphs;

void announced_entity_clear(struct announced_entity *entity)
{
	template_free(entity->state_template);
	template_free(entity->time_template);
	for (size_t i = 0; i < MAX_AVAILABILITY_TOPICS; i++)
		template_free(entity->availability[i].template);
	announcement_free(&entity->announcement);
	free(entity->value);
	free(entity->why_ignored);
	*entity = (struct announced_entity){ 0 };
}

static bool compile(const char *text, struct template **out, struct error *error)
{
	struct scope scope = { .charset = &no_glyphs, .has_payload = true, .has_value = true };
	struct error mistake;

	*out = text ? template_parse(text, &scope, &mistake) : NULL;
	return *out || !text || refuse(error, "its template does not work here: %s", mistake.text);
}

/* Home Assistant writes every time in one way, whichever way it was sent. */
static const char *time_template_of(const struct announcement *announcement)
{
	const char *device_class = announcement->device_class;

	if (same_text(device_class, "timestamp") || same_text(device_class, "uptime"))
		return "{{ value | as_timestamp | int | timestamp_utc }}";
	return same_text(device_class, "date") ? "{{ as_datetime(value).date() }}" : NULL;
}

static bool compile_all(struct announced_entity *entity, struct error *error)
{
	const struct announcement *announcement = &entity->announcement;

	if (!compile(announcement->state.value_template, &entity->state_template, error) ||
	    !compile(time_template_of(announcement), &entity->time_template, error))
		return false;
	for (size_t i = 0; i < announcement->availability_count; i++)
		if (!compile(announcement->availability[i].value_template,
			     &entity->availability[i].template, error))
			return false;
	return true;
}

static void inherit(struct announced_entity *fresh, struct announced_entity *old)
{
	const struct announcement *now = &fresh->announcement, *before = &old->announcement;

	for (size_t i = 0; i < now->availability_count; i++) {
		for (size_t j = 0; j < before->availability_count; j++) {
			if (!same_text(now->availability[i].topic, before->availability[j].topic))
				continue;
			fresh->availability[i].presence = old->availability[j].presence;
			fresh->latest = old->latest;
		}
	}
	if (!same_text(now->state.topic, before->state.topic))
		return;
	fresh->heard = old->heard;
	if (now->platform != before->platform || !same_text(now->unit, before->unit))
		return;
	fresh->value = old->value;
	fresh->value_heard = old->value_heard;
	old->value = NULL;
}

static bool check_size(const json_t *config, struct error *error)
{
	return json_dumpb(config, NULL, 0, JSON_COMPACT) <= MAX_CONFIG_BYTES ||
	       refuse(error, "it has more than %d KiB for one entity", MAX_CONFIG_BYTES / 1024);
}

bool announced_entity_configure(struct announced_entity *entity, json_t *config,
				struct error *error)
{
	struct announced_entity fresh = { .heard = NEVER };
	bool ok = check_size(config, error) &&
		  announcement_read(config, &fresh.announcement, error) &&
		  compile_all(&fresh, error);

	if (ok)
		inherit(&fresh, entity);
	else
		announced_entity_clear(&fresh);
	announced_entity_clear(entity);
	*entity = fresh;
	return ok;
}

const char *announced_entity_topic(const struct announced_entity *entity, size_t index)
{
	const struct announcement *announcement = &entity->announcement;

	if (index > announcement->availability_count)
		return NULL;
	return index ? announcement->availability[index - 1].topic : announcement->state.topic;
}

static struct fact read_no_fact(void *owner, enum machine_fact which, const char *path, msec now)
{
	(void)owner, (void)which, (void)path, (void)now;
	return (struct fact){ .valid_until = NEVER };
}

/* Anyone may have announced the template, so it runs in an empty store. It sees its own message and
 * the time, and no source, variable, entity or fact of this machine. */
static bool run_in_sandbox(const struct template *template, struct evaluation *evaluation,
			   struct strbuf *out)
{
	struct store *empty = store_new((struct machine){ .read = read_no_fact }, evaluation->now);

	evaluation->env = store_environment(empty);

	bool is_whole = template_render_text(template, evaluation, out);

	store_free(empty);
	return is_whole;
}

/* Returns the trimmed output for free(), or the message's text if template is NULL. Fails if the
 * output rests on a missing value, or if the message's readers have used up their shared budget.
 * previous is `this.state`, or NULL. */
static char *render(const struct template *template, struct arrival *arrival, char *previous,
		    struct instant now, struct error *error)
{
	if (!arrival_read(arrival, now.mono, error))
		return NULL;
	/* None means that there is no value, and must not be ignored for lacking a field. */
	if (!template || strcmp(arrival_text(arrival), "None") == 0)
		return xstrdup(arrival_text(arrival));

	struct datum state = { .kind = DATUM_TEXT, .heard = now.mono, .text = previous };
	struct evaluation evaluation = { .charset = &no_glyphs,
					 .is_announced = true,
					 .now = now,
					 .next_change = NEVER,
					 .given = { .text = arrival_text(arrival),
						    .payload = &arrival->payload.value,
						    .is_json = arrival->payload.is_json,
						    .topic = arrival->topic,
						    .previous = previous ? &state : NULL },
					 .work = arrival->work };
	AUTO(strbuf) output = { 0 };
	bool is_whole = run_in_sandbox(template, &evaluation, &output);

	arrival->work = evaluation.work;
	if (is_whole)
		return payload_text(strbuf_text(&output), output.length);
	error_format(error, ERROR_BAD_ARGUMENT,
		     evaluation.over_budget ? "the announced template takes too much work"
					    : "it lacks what the announced template needs");
	return NULL;
}

/* For the messages that say one of two things. Where a template for JSON meets plain text, Home
 * Assistant compares that text, and devices that send a bare `online` rely on it. */
static char *render_choice(const struct announced_entity *entity, const struct template *template,
			   const struct timed_message *message, struct error *error)
{
	struct arrival *arrival = message->arrival;
	char *text = render(template, arrival, entity->value, message->heard, error);

	if (text || arrival->payload.is_json)
		return text;
	return render(NULL, arrival, NULL, message->heard, error);
}

/* Each of the read_ functions returns a state for free(), or NULL with the reason to ignore the
 * message. */

static char *read_on_or_off(const struct announced_entity *entity,
			    const struct timed_message *message, struct error *error)
{
	const struct announced_topic *state = &entity->announcement.state;
	AUTO_FREE char *text = render_choice(entity, entity->state_template, message, error);

	if (same_text(text, state->on))
		return xstrdup("on");
	if (same_text(text, state->off))
		return xstrdup("off");
	if (same_text(text, "None"))
		return xstrdup("unknown");
	if (text)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "\"%.40s\" is neither \"%.40s\" nor \"%.40s\"", text, state->on,
			     state->off);
	return NULL;
}

static bool is_option(const json_t *options, const char *text)
{
	for (size_t i = 0; i < json_array_size(options); i++)
		if (same_text(json_string_value(json_array_get(options, i)), text))
			return true;
	return false;
}

static char *read_time(const struct announced_entity *entity, const char *text, struct instant now)
{
	struct arrival arrival = { .bytes = text, .length = strlen(text) };
	struct error unused;
	char *time = render(entity->time_template, &arrival, NULL, now, &unused);

	arrival_end(&arrival);
	return time ? time : xstrdup("unknown");
}

static char *read_measurement(const struct announced_entity *entity,
			      const struct timed_message *message, struct error *error)
{
	const struct announcement *announcement = &entity->announcement;
	AUTO_FREE char *text = render(entity->state_template, message->arrival, entity->value,
				      message->heard, error);
	double number;

	if (!text)
		return NULL;
	if (same_text(text, "None") || text_count(text) > MAX_STATE_CHARACTERS)
		return xstrdup("unknown");
	if (announcement->is_numeric && !number_read(text, &number))
		error_format(error, ERROR_BAD_ARGUMENT, "\"%.40s\" is not a number", text);
	else if (announcement->options && !is_option(announcement->options, text))
		error_format(error, ERROR_BAD_ARGUMENT,
			     "\"%.40s\" is not among the announced options", text);
	else
		return entity->time_template ? read_time(entity, text, message->heard)
					     : xstrdup(text);
	return NULL;
}

/* Even a message that is ignored shows that the device lives, and so puts off expire_after. */
static void receive_state(struct announced_entity *entity, const struct timed_message *message)
{
	struct error error;
	char *state = entity->announcement.platform == PLATFORM_SENSOR
			      ? read_measurement(entity, message, &error)
			      : read_on_or_off(entity, message, &error);

	if (!message->is_repeat || entity->heard == NEVER)
		entity->heard = message->heard.mono;
	replace_text(&entity->why_ignored, state ? NULL : xstrdup(error.text));
	if (!state)
		return;
	replace_text(&entity->value, state);
	entity->value_heard = entity->heard;
}

static void receive_availability(struct announced_entity *entity, size_t index,
				 const struct timed_message *message)
{
	const struct announced_topic *announced = &entity->announcement.availability[index];
	struct error unused;
	AUTO_FREE char *text =
		render_choice(entity, entity->availability[index].template, message, &unused);

	if (same_text(text, announced->on))
		entity->latest = entity->availability[index].presence = PRESENCE_ONLINE;
	else if (same_text(text, announced->off))
		entity->latest = entity->availability[index].presence = PRESENCE_OFFLINE;
}

void announced_entity_receive(struct announced_entity *entity, const struct timed_message *message)
{
	const struct announcement *announcement = &entity->announcement;

	if (same_text(message->filter, announcement->state.topic) &&
	    !(message->is_repeat && entity->value))
		receive_state(entity, message);
	for (size_t i = 0; i < announcement->availability_count; i++)
		if (same_text(message->filter, announcement->availability[i].topic) &&
		    !(message->is_repeat && entity->availability[i].presence != PRESENCE_UNKNOWN))
			receive_availability(entity, i, message);
}

/* A device is offline until it has said otherwise. */
static bool check_available(const struct announced_entity *entity, struct strbuf *cause)
{
	const struct announcement *announcement = &entity->announcement;
	enum availability_mode mode = announcement->availability_mode;
	size_t count = announcement->availability_count, online = 0, blamed = 0;

	for (size_t i = 0; i < count; i++) {
		enum presence presence = entity->availability[i].presence;

		online += presence == PRESENCE_ONLINE;
		if (presence == PRESENCE_OFFLINE ||
		    entity->availability[blamed].presence == PRESENCE_ONLINE)
			blamed = i;
	}
	if (online == count || (mode == AVAILABILITY_ANY && online) ||
	    (mode == AVAILABILITY_LATEST && entity->latest == PRESENCE_ONLINE))
		return true;
	if (entity->availability[blamed].presence == PRESENCE_OFFLINE)
		strbuf_printf(cause, "the device is offline, says %s",
			      announcement->availability[blamed].topic);
	else
		strbuf_printf(cause, "the device has not said \"%.40s\" on %s",
			      announcement->availability[blamed].on,
			      announcement->availability[blamed].topic);
	return false;
}

static msec expiry_of(const struct announced_entity *entity)
{
	return after(entity->heard, entity->announcement.expire_after);
}

static msec switch_off_of(const struct announced_entity *entity)
{
	return same_text(entity->value, "on")
		       ? after(entity->value_heard, entity->announcement.off_delay)
		       : NEVER;
}

const char *announced_entity_state(const struct announced_entity *entity, msec now,
				   struct strbuf *cause)
{
	const struct announcement *announcement = &entity->announcement;
	const char *topic = announcement->state.topic;

	if (!check_available(entity, cause))
		return "unavailable";
	if (now >= expiry_of(entity)) {
		strbuf_printf(cause, "expired: nothing heard on %s for the announced %" PRId64 "s",
			      topic, announcement->expire_after / SECOND);
		return "unavailable";
	}
	if (!entity->value && entity->why_ignored)
		strbuf_printf(cause, "the last message on %s was ignored: %s", topic,
			      entity->why_ignored);
	else if (!entity->value)
		strbuf_printf(cause, "announced, but no state heard on %s", topic);
	else if (!*entity->value || template_word_is_missing(entity->value))
		strbuf_printf(cause, "the device has reported no value on %s", topic);
	if (!entity->value)
		return "unknown";
	return now >= switch_off_of(entity) ? "off" : entity->value;
}

msec announced_entity_deadline(const struct announced_entity *entity, msec now)
{
	if (!entity->announcement.config)
		return NEVER;

	msec expiry = expiry_of(entity), switch_off = switch_off_of(entity);

	return earliest(expiry > now ? expiry : NEVER, switch_off > now ? switch_off : NEVER);
}

static json_t *save_age(msec heard, msec now)
{
	return heard == NEVER ? NULL : json_integer(now - heard);
}

json_t *announced_entity_save(const struct announced_entity *entity, msec now)
{
	if (!entity->announcement.config)
		return NULL;

	json_t *presences = allocated(json_array());

	for (size_t i = 0; i < entity->announcement.availability_count; i++)
		json_array_append_new(presences, json_integer(entity->availability[i].presence));
	/* clang-format off */
	return json_pack("{sO so* ss* so* so si}",
		"config", entity->announcement.config,
		"age", save_age(entity->heard, now),
		"value", entity->value,
		"value_age", save_age(entity->value ? entity->value_heard : NEVER, now),
		"presences", presences,
		"latest", (int)entity->latest);
	/* clang-format on */
}

static msec restore_time(const json_t *age, msec saved_at)
{
	return json_is_integer(age)
		       ? saved_at - earliest(latest(json_integer_value(age), 0), MAX_SAVED_AGE)
		       : NEVER;
}

static enum presence restore_presence(const json_t *saved)
{
	json_int_t number = json_integer_value(saved);

	return number == PRESENCE_ONLINE || number == PRESENCE_OFFLINE ? (enum presence)number
								       : PRESENCE_UNKNOWN;
}

void announced_entity_restore(struct announced_entity *entity, const json_t *saved, msec saved_at,
			      bool with_states)
{
	const json_t *presences = json_object_get(saved, "presences");
	const char *value = json_string_value(json_object_get(saved, "value"));
	struct error unused;

	announced_entity_clear(entity);
	if (!announced_entity_configure(entity, json_object_get(saved, "config"), &unused))
		return;
	entity->heard = restore_time(json_object_get(saved, "age"), saved_at);
	if (!with_states)
		return;
	entity->value_heard = restore_time(json_object_get(saved, "value_age"), saved_at);
	if (value && entity->value_heard != NEVER && entity->heard != NEVER)
		entity->value = text_clean(value, text_prefix_bytes(value, MAX_STATE_CHARACTERS));
	for (size_t i = 0; i < entity->announcement.availability_count; i++)
		entity->availability[i].presence = restore_presence(json_array_get(presences, i));
	entity->latest = restore_presence(json_object_get(saved, "latest"));
}
