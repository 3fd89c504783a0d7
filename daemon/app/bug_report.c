/* --report, with its parts on the machine, its buses and the running daemon. */
#include "app/bug_report.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "display/probe.h"
#include "host/file.h"
#include "hub/report.h"
#include "hw/i2c.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/command.h"
#include "proto/quote.h"

enum { MAX_FILE_BYTES = 16 * 1024, MAX_REPLY_BYTES = 16 * 1024 * 1024, TIMEOUT_SECONDS = 5 };

/* Prints the rest of the line that has `key`, if the file has one. */
static void print_from_file(const char *label, const char *path, const char *key)
{
	AUTO(strbuf) content = { 0 };
	const char *found = file_read(path, MAX_FILE_BYTES, &content) == 0
				    ? strstr(strbuf_text(&content), key)
				    : NULL;

	if (found) {
		found += strlen(key) + strspn(found + strlen(key), "\"");
		printf("%s: %.*s\n", label, (int)strcspn(found, "\"\n"), found);
	}
}

static void print_machine(void)
{
	struct utsname kernel;

	print_from_file("board", "/sys/firmware/devicetree/base/model", "");
	print_from_file("system", "/etc/os-release", "PRETTY_NAME=");
	if (uname(&kernel) == 0)
		printf("kernel: %s on %s\n", kernel.release, kernel.machine);
	printf("program: %zu-bit, run by user %u\n", 8 * sizeof(void *), (unsigned)geteuid());
}

static void print_device(const char *path)
{
	struct stat file;
	int hz = strstr(path, "i2c") ? i2c_stated_hz(path) : 0;

	if (stat(path, &file) != 0)
		return;

	const struct group *group = getgrgid(file.st_gid);

	printf("%s: mode %03o, group %u (%s)", path, (unsigned)file.st_mode & 0777,
	       (unsigned)file.st_gid, group ? group->gr_name : "no name");
	if (hz)
		printf(", %d Hz", hz);
	putchar('\n');
}

static void print_devices(void)
{
	glob_t paths;

	if (glob("/dev/{i2c-,spidev,gpiochip}*", GLOB_BRACE, NULL, &paths) != 0) {
		puts("There is no I2C, SPI or GPIO device in /dev.");
		return;
	}
	for (size_t i = 0; i < paths.gl_pathc; i++)
		print_device(paths.gl_pathv[i]);
	globfree(&paths);
}

static void print_i2c_answers(const struct panel_settings *own)
{
	struct probe_results results = { .count = 0 };

	probe_find(own && panel_is_on_i2c(own) ? own->device : "", own, &results);
	for (size_t i = 0; i < results.count; i++)
		printf("%s: 0x%02x answers\n", results.candidates[i].device,
		       (unsigned)results.candidates[i].address);
	fputs(strbuf_text(&results.notes), stdout);
	strbuf_free(&results.notes);
}

/* Of the status, every number and switch is shown, and these texts, which quote no template,
 * payload or URL. The name of the current screen is not listed: a script may have pushed it. */
static const char harmless_texts[] =
	"version panel panel_problem light_problem input_problem model interface device size "
	"backlight backlight_mode power color mqtt mqtt_protocol mqtt_problem homeassistant "
	"homeassistant_problem";

/* How many bytes at the start of that text may be shown. */
static size_t harmless_length(const char *name, const char *text)
{
	static const char before_url[] = "a redirect to ";
	const char *redirect = strstr(text, before_url);

	if (!name_is_among(name, harmless_texts))
		return 0;
	return redirect ? (size_t)(redirect - text) + strlen(before_url) : strlen(text);
}

/* Appends the daemon's replies, and returns 0 or an errno value. The address may be 0.0.0.0 or ::,
 * which Linux connects to loopback. */
static int ask_status(const union address *address, const char *token, struct strbuf *replies)
{
	struct timeval timeout = { .tv_sec = TIMEOUT_SECONDS };
	AUTO(strbuf) lines = { 0 };
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
	char chunk[4096];
	ssize_t got = -1;

	if (fd < 0)
		return errno;
	if (token) {
		strbuf_puts(&lines, "auth ");
		quote(token, &lines);
		strbuf_putc(&lines, '\n');
	}
	strbuf_puts(&lines, "status json\n");
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
	if (connect(fd, &address->any, address_size(address)) == 0 &&
	    send(fd, lines.data, lines.length, MSG_NOSIGNAL) >= 0 && shutdown(fd, SHUT_WR) == 0)
		while ((got = read(fd, chunk, sizeof chunk)) > 0 &&
		       replies->length < MAX_REPLY_BYTES)
			strbuf_add(replies, chunk, (size_t)got);

	int failure = got >= 0 ? 0 : errno == EAGAIN ? ETIMEDOUT : errno;

	close(fd);
	return failure;
}

static void print_status(json_t *status)
{
	const char *name;
	json_t *value;

	json_object_foreach(status, name, value) {
		AUTO(strbuf) shown = { 0 };
		const char *text = json_string_value(value);

		if (json_is_number(value) || json_is_boolean(value))
			report_json(json_incref(value), &shown);
		else if (text)
			strbuf_add(&shown, text, harmless_length(name, text));

		bool is_whole = text ? !text[shown.length] : shown.length > 0;

		printf("%s: %s%s\n", name, strbuf_text(&shown), is_whole ? "" : HIDDEN);
	}
}

/* Asks the daemon that listens where the configuration says. */
static void ask_and_print_status(const struct server_settings *server)
{
	if (!server->listen.count) {
		puts("Unknown, because listen is off under [server].");
		return;
	}

	AUTO(strbuf) replies = { 0 };
	int failure = ask_status(server->listen.addresses, server->token, &replies);
	const char *data = strstr(strbuf_text(&replies), REPLY_DATA "{");
	json_auto_t *status =
		data ? json_loads(data + strlen(REPLY_DATA), JSON_DISABLE_EOF_CHECK, NULL) : NULL;

	if (status)
		print_status(status);
	else
		printf("Unknown, because no daemon gave it at %s: %s.\n",
		       address_format(server->listen.addresses).text,
		       failure ? strerror(failure) : "it refused; restart it if the token is new");
}

/* Loading logs the faulty lines of saved pages, and whoever copies a terminal would post those. */
static struct config *load_silently(const struct flags *flags, struct mistakes *mistakes)
{
	int log = dup(STDERR_FILENO), nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);

	dup2(nowhere, STDERR_FILENO);

	struct config *config = config_load(flags->config, flags->instance, mistakes);

	dup2(log, STDERR_FILENO);
	close(log);
	close(nowhere);
	return config;
}

void bug_report_print(const struct flags *flags)
{
	AUTO(mistakes) mistakes = { 0 };
	struct config *config = load_silently(flags, &mistakes);

	puts("\n== Machine");
	print_machine();
	puts("\n== Buses");
	print_devices();
	print_i2c_answers(config ? &config->panel : NULL);
	puts("\n== Configuration");
	bug_report_print_config(flags, config, &mistakes);
	puts("\n== Status");
	if (config)
		ask_and_print_status(&config->server);
	else
		puts("Unknown, because the configuration has mistakes. Run this as root, and see "
		     "lcdmuxd --check.");
	config_free(config);
}
