#include "app/setup/programs.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_OUTPUT_BYTES = 256 * 1024 };

/* Gives its process id, or -1. It gets neither the user's answers nor our blocked signals. */
static pid_t start(const char *const words[], int output)
{
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	sigset_t none, all;
	char *const *arguments;
	pid_t pid;

	/* posix_spawnp() changes none of them, but its type is older than const. */
	memcpy(&arguments, &words, sizeof arguments);
	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	if (output >= 0) {
		posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
		posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	}
	if (posix_spawnp(&pid, words[0], &files, &attributes, arguments, environ) != 0)
		pid = -1;
	posix_spawn_file_actions_destroy(&files);
	posix_spawnattr_destroy(&attributes);
	return pid;
}

static void collect(int from, struct strbuf *output)
{
	char chunk[4096];
	ssize_t got;

	while (output->length < MAX_OUTPUT_BYTES && (got = read(from, chunk, sizeof chunk)) > 0)
		strbuf_add(output, chunk, (size_t)got);
}

bool program_run(struct strbuf *output, const char *const words[])
{
	int ends[2] = { -1, -1 }, status;

	if (output && pipe2(ends, O_CLOEXEC) != 0)
		return false;

	pid_t pid = start(words, ends[1]);

	if (output) {
		close(ends[1]);
		collect(ends[0], output);
		close(ends[0]);
	}
	return pid > 0 && waitpid(pid, &status, 0) == pid && status == 0;
}
