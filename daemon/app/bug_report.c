/* The frame of --report, and its parts on the machine and its buses. */
#include "app/bug_report.h"

#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "display/probe.h"
#include "host/file.h"
#include "hw/i2c.h"

enum { MAX_FILE_BYTES = 16 * 1024 };

/* Prints the rest of the line that has `key`, if the file has one. */
static void print_from_file(const char *label, const char *path, const char *key)
{
	struct strbuf content = { 0 };
	const char *found = file_read(path, MAX_FILE_BYTES, &content) == 0
				    ? strstr(strbuf_text(&content), key)
				    : NULL;

	if (found) {
		found += strlen(key) + strspn(found + strlen(key), "\"");
		printf("%s: %.*s\n", label, (int)strcspn(found, "\"\n"), found);
	}
	strbuf_free(&content);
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

static void print_answers(const struct panel_settings *own)
{
	struct probe_results results = { .count = 0 };

	probe_find(own && panel_is_on_i2c(own) ? own->device : "", own, &results);
	for (size_t i = 0; i < results.count; i++)
		printf("%s: 0x%02x answers\n", results.candidates[i].device,
		       (unsigned)results.candidates[i].address);
	fputs(strbuf_text(&results.notes), stdout);
	strbuf_free(&results.notes);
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
	struct mistakes mistakes = { 0 };
	struct config *config = load_silently(flags, &mistakes);

	puts("\n== Machine");
	print_machine();
	puts("\n== Buses");
	print_devices();
	print_answers(config ? &config->panel : NULL);
	puts("\n== Configuration");
	bug_report_print_config(flags, config, &mistakes);
	puts("\n== Status");
	if (config)
		bug_report_print_status(&config->server);
	else
		puts("Unknown, because the configuration has mistakes. Run this as root, and see "
		     "lcdmuxd --check.");
	mistakes_free(&mistakes);
	config_free(config);
}
