/* The configuration as --report shows it. Comments, templates, commands, topics and URLs are left
 * out, because any of them can hold a password, a key or a Wi-Fi code. So is every line with a
 * mistake, which may be a secret in the wrong place. */
#include <string.h>

#include "app/bug_report.h"
#include "config/section.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "text/text.h"

/* The keys whose values are shown, in whichever section. */
static const char harmless_keys[] =
	"model size split interface device gpio_chip address bus_speed pins rom supply contrast"
	" font message_font flip column_offset light_chip light_address dimmer slowdown max_fps"
	" scroll_step heal saver decimal_comma backlight_timeout color alert_color"
	" listen remote_actions edit foreground port tls keepalive"
	" each stale merge decimals class every graph enabled priority dwell overflow blink pixels"
	" gpio evdev plate reverse steps_per_period retain qos call confirm range timeout";

static bool has_mistake(const struct mistakes *mistakes, const struct ini_line *line)
{
	for (size_t i = 0; i < mistakes->count; i++)
		if (mistakes->items[i].file_number == line->at.file_number &&
		    mistakes->items[i].line >= line->at.line &&
		    mistakes->items[i].line <= line->last_line)
			return true;
	return false;
}

/* Returns the section, or NULL if it is not known. */
static const struct section *print_header(const struct ini_line *line, bool is_valid)
{
	struct error unused;
	const struct section *section = section_find(line->key, &unused);

	if (section && *line->value)
		printf("[%s %s]", section->name, is_valid ? line->value : HIDDEN);
	else
		printf("[%s]", section ? section->name : HIDDEN);
	return section;
}

static void print_key(const struct section *section, const struct ini_line *line, bool is_valid)
{
	struct error unused;
	int number = 0;
	const struct key *key =
		section && section->keys ? key_find(section, line->key, &number, &unused) : NULL;

	if (!key) {
		fputs(HIDDEN, stdout);
		return;
	}
	printf("%s%.0d = %s", key->name, number, /* %.0d prints no 0 */
	       is_valid && name_is_among(key->name, harmless_keys)
		       ? ini_line_value(line, key->flags & KEY_FREE_TEXT)
		       : HIDDEN);
}

/* are_checked is false if some mistakes are not in the list. Keys under a faulty header are never
 * checked. */
static void print_lines(const struct ini_lines *lines, const struct mistakes *mistakes,
			bool are_checked)
{
	const struct section *section = NULL;
	bool has_valid_header = false;

	for (size_t i = 0; i < lines->count; i++) {
		const struct ini_line *line = &lines->items[i];
		bool is_faulty = has_mistake(mistakes, line);

		if (line->is_header) {
			has_valid_header = are_checked && !is_faulty;
			section = print_header(line, has_valid_header);
		} else {
			print_key(section, line, has_valid_header && !is_faulty);
		}
		if (is_faulty)
			printf("  # line %u has a mistake", line->at.line);
		putchar('\n');
	}
}

static void print_file(struct location file, const struct mistakes *mistakes, bool are_checked)
{
	AUTO(strbuf) content = { 0 };
	AUTO(ini_lines) lines = { 0 };
	AUTO(mistakes) of_syntax = { 0 };
	int failure = file_read(file.file, MAX_CONFIG_FILE_BYTES, &content);
	AUTO_FREE char *text = text_from_file(strbuf_text(&content), failure ? 0 : content.length);

	printf("# %s%s%s\n", file.file, failure ? ": " : "", failure ? strerror(failure) : "");
	ini_split(text, file, &lines, &of_syntax);
	print_lines(&lines, mistakes, are_checked);
	for (size_t i = 0; i < of_syntax.count; i++)
		printf("# line %u cannot be read\n", of_syntax.items[i].line);
}

void bug_report_print_config(const struct flags *flags, const struct config *config,
			     const struct mistakes *mistakes)
{
	AUTO_FREE char *usual = config_usual_path(flags->instance);
	AUTO(strings) paths = config_list_files(flags->config ? flags->config : usual, NULL);

	for (size_t i = 0; i < paths.count; i++)
		print_file((struct location){ paths.items[i], i, 0 }, mistakes,
			   !mistakes->left_out);
	if (config && config->pages.path)
		print_file((struct location){ config->pages.path, paths.count, 0 }, mistakes,
			   !config->pages.left_out_count);
}
