#include "host/systemd.h"

#include <fcntl.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "proto/base/alloc.h"

/* 0 unless the variable holds a positive number and nothing else. */
static long long number_in(const char *variable)
{
	const char *text = getenv(variable);
	char *end;
	long long number = text ? strtoll(text, &end, 10) : 0;

	return number > 0 && !*end ? number : 0;
}

bool systemd_is_listening(void)
{
	return getenv("NOTIFY_SOCKET");
}

void systemd_notify(const char *name, const char *value)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t length = path ? strlen(path) : 0;

	if (!length || length >= sizeof address.sun_path)
		return;
	memcpy(address.sun_path, path, length + 1);
	if (*path == '@') /* an abstract socket */
		address.sun_path[0] = '\0';

	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return;

	AUTO_FREE char *message = xasprintf("%s=%s", name, value);

	sendto(fd, message, strlen(message), MSG_NOSIGNAL, (struct sockaddr *)&address,
	       (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length));
	close(fd);
}

msec systemd_watchdog_timeout(void)
{
	bool is_for_another = getenv("WATCHDOG_PID") && number_in("WATCHDOG_PID") != getpid();

	return is_for_another ? 0 : number_in("WATCHDOG_USEC") / 1000;
}

int systemd_take_sockets(void)
{
	long long passed = number_in("LISTEN_PID") == getpid() ? number_in("LISTEN_FDS") : 0;
	int count = 0;

	unsetenv("LISTEN_PID");
	unsetenv("LISTEN_FDS");
	unsetenv("LISTEN_FDNAMES");
	while (count < passed && fcntl(FIRST_PASSED_SOCKET + count, F_SETFD, FD_CLOEXEC) == 0)
		count++;
	return count;
}
