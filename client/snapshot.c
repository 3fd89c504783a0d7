/* `lcdmux snapshot`: the panel as an SVG picture. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "client/client.h"
#include "proto/base/alloc.h"
#include "proto/picture.h"

/* Refuses anything but one file name, and a name whose ending promises a format other than SVG. */
static bool check_words(char *const *words, struct error *error)
{
	static const char *const other_formats[] = {
		".avif", ".bmp", ".eps",  ".gif",  ".heic", ".ico", ".jpeg", ".jpg",
		".jxl",	 ".pbm", ".pdf",  ".pgm",  ".png",  ".pnm", ".ppm",  ".ps",
		".svgz", ".tif", ".tiff", ".webp", ".xpm",  NULL,
	};

	/* A mistaken option must not become the name of a file. */
	if (!words[0] || words[1] || (words[0][0] == '-' && words[0][1]))
		return refuse(error, "one file name is needed; use: " SNAPSHOT_NAME
				     " " SNAPSHOT_ARGUMENT ", or - for standard output");

	const char *ending = strrchr(words[0], '.');

	for (const char *const *other = other_formats; ending && *other; other++)
		if (strcasecmp(ending, *other) == 0)
			return refuse(
				error,
				"a snapshot is SVG, not %s; end its name with .svg, and convert "
				"it with a tool such as rsvg-convert",
				ending + 1);
	return true;
}

static enum exit_status write_file(const char *path, const char *text)
{
	FILE *file = strcmp(path, "-") == 0 ? stdout : fopen(path, "we");
	bool written = file && fputs(text, file) != EOF;

	if (file && (file == stdout ? fflush(file) : fclose(file)) == 0 && written)
		return EXIT_DONE;
	fprintf(stderr, "lcdmux: cannot write %s: %s; choose another place\n", path,
		strerror(errno));
	return EXIT_REFUSED;
}

static enum exit_status save(struct daemon_connection *connection, const char *path)
{
	AUTO(strbuf) pixels = { 0 }, health = { 0 }, picture = { 0 };
	enum exit_status status = daemon_ask(connection, "get pixels", &pixels);

	if (status == EXIT_DONE)
		status = daemon_ask(connection, "status", &health);
	if (status != EXIT_DONE)
		return status;

	bool lit = !strstr(strbuf_text(&health), "\nbacklight: off\n");

	if (svg_draw_panel(strbuf_text(&pixels), lit, &picture))
		return write_file(path, strbuf_text(&picture));
	fputs("lcdmux: the answer is no picture of a panel; check the port\n", stderr);
	return EXIT_UNREACHABLE;
}

enum exit_status snapshot_run(const char *target, char *const *words)
{
	struct daemon_connection connection = { 0 };
	struct error error;

	if (!check_words(words, &error))
		return wrong_usage(&error);

	enum exit_status status = daemon_connect(&connection, target);

	if (status == EXIT_DONE)
		status = save(&connection, words[0]);
	daemon_disconnect(&connection);
	return status;
}
