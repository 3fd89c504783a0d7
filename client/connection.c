/* The connection to the daemon. */
#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "client/client.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "proto/quote.h"

enum { TIMEOUT_SECONDS = 10 };

static void set_timeout(int fd, int seconds)
{
	struct timeval timeout = { .tv_sec = seconds };

	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout); /* also for connect() */
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
}

/* Cuts target down to its host, in place. */
static bool split_target(char **host, int *port, struct error *error)
{
	char *colon = strrchr(*host, ':'), *bracket = strchr(*host, ']');

	if (**host == '[' && bracket) {
		++*host;
		*bracket = '\0';
		colon = bracket[1] == ':' ? bracket + 1 : NULL;
	} else if (colon != strchr(*host, ':')) {
		colon = NULL; /* a bare IPv6 address */
	}
	if (!colon)
		return true;
	*colon = '\0';
	return parse_integer(colon + 1, 1, UINT16_MAX, port, error);
}

static int connect_to(const char *host, int port)
{
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM }, *found;
	char service[16];
	int fd = -1, failure = 0;

	snprintf(service, sizeof service, "%d", port);

	int lookup = getaddrinfo(*host ? host : NULL, service, &hints, &found);

	if (lookup != 0) {
		fprintf(stderr, "lcdmux: cannot find %s: %s; check -H or $LCDMUX_HOST\n", host,
			gai_strerror(lookup));
		return -1;
	}
	for (const struct addrinfo *at = found; at && fd < 0; at = at->ai_next) {
		fd = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
		if (fd < 0)
			continue;
		set_timeout(fd, TIMEOUT_SECONDS);
		if (connect(fd, at->ai_addr, at->ai_addrlen) != 0) {
			failure = errno == EINPROGRESS ? ETIMEDOUT : errno;
			close(fd);
			fd = -1;
		}
	}
	freeaddrinfo(found);
	if (fd < 0)
		fprintf(stderr,
			"lcdmux: cannot reach the daemon at %s port %d: %s; check that lcdmuxd is "
			"running and listens there, or use -H HOST:PORT\n",
			host, port, strerror(failure));
	return fd;
}

static enum exit_status present_token(struct daemon_connection *connection)
{
	const char *given = getenv("LCDMUX_TOKEN");
	AUTO(strbuf) line = { 0 };

	if (!given || !*given)
		return EXIT_DONE;

	/* $(cat FILE) keeps the carriage return of a file from Windows; the daemon does not. */
	AUTO_FREE char *token = xstrndup(given, strcspn(given, "\r\n"));

	strbuf_puts(&line, "auth ");
	quote(token, &line);
	return daemon_ask(connection, strbuf_text(&line), NULL);
}

enum exit_status daemon_connect(struct daemon_connection *connection, const char *target)
{
	AUTO_FREE char *copy = xstrdup(target);
	char *host = copy;
	int port = DEFAULT_PORT;
	struct error error;

	if (!split_target(&host, &port, &error)) {
		fprintf(stderr, "lcdmux: the port %s\n", error.text);
		return EXIT_USAGE;
	}

	int fd = connect_to(host, port);

	if (fd < 0)
		return EXIT_UNREACHABLE;
	*connection = (struct daemon_connection){ .is_open = true, .fd = fd };
	return present_token(connection);
}

void daemon_disconnect(struct daemon_connection *connection)
{
	if (connection->is_open)
		close(connection->fd);
	strbuf_free(&connection->input);
	*connection = (struct daemon_connection){ 0 };
}

static bool receive(struct daemon_connection *connection)
{
	char bytes[4096];
	ssize_t got;

	while ((got = recv(connection->fd, bytes, sizeof bytes, 0)) < 0 && errno == EINTR)
		continue;
	if (got > 0)
		strbuf_add(&connection->input, bytes, (size_t)got);
	else
		fprintf(stderr, "lcdmux: the daemon %s; see its log\n",
			got < 0 && errno == EAGAIN ? "does not answer" : "closed the connection");
	return got > 0;
}

static const char *read_line(struct daemon_connection *connection)
{
	struct strbuf *input = &connection->input;
	const char *end;

	if (connection->line_size) {
		input->length -= connection->line_size;
		memmove(input->data, input->data + connection->line_size, input->length + 1);
		connection->line_size = 0;
	}
	while (!(end = memchr(strbuf_text(input), '\n', input->length)))
		if (!receive(connection))
			return NULL;
	connection->line_size = (size_t)(end - input->data) + 1;
	input->data[strcspn(input->data, "\r\n")] = '\0';
	make_printable(input->data);
	return input->data;
}

const char *after_prefix(const char *line, const char *prefix)
{
	return has_prefix(line, prefix) ? line + strlen(prefix) : NULL;
}

/* A failure to send is left to the reply to explain: the daemon may have said why it closed. */
void daemon_send(const struct daemon_connection *connection, const char *line)
{
	AUTO_FREE char *whole = xasprintf("%s\n", line);
	size_t length = strlen(whole);
	ssize_t sent = 0;

	for (size_t done = 0; done < length && sent >= 0; done += (size_t)sent)
		sent = send(connection->fd, whole + done, length - done, MSG_NOSIGNAL);
}

enum exit_status daemon_ask(struct daemon_connection *connection, const char *line,
			    struct strbuf *data)
{
	const char *reply;

	daemon_send(connection, line);
	while ((reply = read_line(connection)) && after_prefix(reply, REPLY_DATA))
		if (data)
			strbuf_printf(data, "%s\n", reply + strlen(REPLY_DATA));
	if (!reply)
		return EXIT_UNREACHABLE;
	if (strcmp(reply, REPLY_OK) == 0)
		return EXIT_DONE;
	if (after_prefix(reply, REPLY_ERROR)) {
		fprintf(stderr, "lcdmux: %s\n", reply);
		return EXIT_REFUSED;
	}
	fprintf(stderr, "lcdmux: that is not lcdmuxd, it says \"%.60s\"; check the port\n", reply);
	return EXIT_UNREACHABLE;
}

bool daemon_refused_as(const struct daemon_connection *connection, enum error_code code)
{
	const char *name = after_prefix(strbuf_text(&connection->input), REPLY_ERROR);

	return name && after_prefix(name, error_code_name(code));
}

bool daemon_is_connected(const struct daemon_connection *connection)
{
	return connection->is_open &&
	       poll(&(struct pollfd){ .fd = connection->fd, .events = POLLIN }, 1, 0) == 0;
}

bool daemon_await(const struct daemon_connection *connection, int other_fd)
{
	struct pollfd fds[] = { { .fd = connection->fd, .events = POLLIN },
				{ .fd = other_fd, .events = POLLIN } };
	bool is_buffered = connection->input.length > connection->line_size;

	while (poll(fds, ARRAY_LEN(fds), is_buffered ? 0 : -1) < 0 && errno == EINTR)
		continue;
	return !fds[1].revents;
}

const char *daemon_next_event(struct daemon_connection *connection)
{
	set_timeout(connection->fd, 0);
	return read_line(connection);
}
