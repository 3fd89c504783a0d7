#include "net/listeners.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/systemd.h"
#include "host/timer.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"

struct listener {
	union address address;
	int fd;
	void *watch; /* the acceptor's */
};

struct listeners {
	struct event_base *events;
	struct peer_pool *pool;
	const char *purpose;
	const struct acceptor *acceptor;
	void *acceptor_owner;
	void (*accepted)(void *owner, int fd, const union address *peer);
	void *owner;

	struct listener *items;
	size_t count;
	bool inherited;
	struct timer *pause;
	msec quiet_until; /* no further warning about descriptors is logged before */
};

void listeners_enable(const struct listeners *listeners, bool enabled)
{
	for (size_t i = 0; i < listeners->count; i++)
		listeners->acceptor->enable(listeners->items[i].watch, enabled);
}

static void resume(void *listeners)
{
	listeners_enable(listeners, true);
}

/* The waiting connection keeps the socket readable, so doing nothing would spin. */
void listeners_accept_failed(struct listeners *listeners, int failure)
{
	if (failure != EMFILE && failure != ENFILE && failure != ENOBUFS && failure != ENOMEM)
		return;

	msec now = clock_mono();

	if (now >= listeners->quiet_until) {
		log_warning("cannot accept a connection: %s; raise the limit on open files",
			    strerror(failure));
		listeners->quiet_until = now + MINUTE;
	}
	if (failure == EMFILE && peer_pool_make_room(listeners->pool))
		return;
	listeners_enable(listeners, false);
	timer_set(listeners->pause, now + SECOND);
}

static void on_connection(evutil_socket_t listening, short what, void *argument)
{
	struct listeners *listeners = argument;
	union address peer = { 0 };
	socklen_t size = sizeof peer;
	int fd = accept4(listening, &peer.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

	(void)what;
	if (fd >= 0)
		listeners->accepted(listeners->owner, fd, &peer);
	else
		listeners_accept_failed(listeners, errno);
}

/* The acceptor of listeners_new(), which calls accept() itself. */

static void *watch_socket(void *owner, int fd)
{
	struct listeners *listeners = owner;

	return allocated(
		event_new(listeners->events, fd, EV_READ | EV_PERSIST, on_connection, listeners));
}

static void enable_socket(void *watch, bool enabled)
{
	if (enabled)
		event_add(watch, NULL);
	else
		event_del(watch);
}

static void unwatch_socket(void *owner, void *watch)
{
	(void)owner;
	event_free(watch);
}

static const struct acceptor plain_acceptor = { watch_socket, enable_socket, unwatch_socket };

static void add(struct listeners *listeners, int fd, const union address *address)
{
	void *watch = listeners->acceptor->watch(listeners->acceptor_owner, fd);

	listeners->acceptor->enable(watch, true);
	ARRAY_APPEND(listeners->items, listeners->count, { *address, fd, watch });
	log_info("listening on %s for %s", address_format(address).text, listeners->purpose);
}

static void remove_at(struct listeners *listeners, size_t index)
{
	listeners->acceptor->unwatch(listeners->acceptor_owner, listeners->items[index].watch);
	close(listeners->items[index].fd);
	listeners->items[index] = listeners->items[--listeners->count];
}

/* [::] takes IPv4 too, unless the list has an IPv4 address of its own for that port. */
static bool shares_port_with_v4(const struct listen_settings *settings,
				const union address *address)
{
	for (size_t i = 0; i < settings->count; i++)
		if (settings->addresses[i].any.sa_family == AF_INET &&
		    address_port(&settings->addresses[i]) == address_port(address))
			return true;
	return false;
}

static int bind_even_if_absent(int fd, const union address *address, bool may_be_absent)
{
	int on = 1;

	if (bind(fd, &address->any, address_size(address)) == 0)
		return 0;
	if (errno != EADDRNOTAVAIL || !may_be_absent)
		return -1;
	/* At boot, DHCP may not have answered yet. */
	log_warning("%s is not an address of this machine yet; check `listen` if it stays so",
		    address_format(address).text);
	setsockopt(fd, IPPROTO_IP, IP_FREEBIND, &on, sizeof on);
	return bind(fd, &address->any, address_size(address));
}

/* Returns the descriptor, or a negative errno. */
static int open_socket(const struct listen_settings *settings, const union address *address)
{
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int on = 1, only_v6 = shares_port_with_v4(settings, address);

	if (fd < 0)
		return -errno;
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
	if (address->any.sa_family == AF_INET6)
		setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &only_v6, sizeof only_v6);
	if (bind_even_if_absent(fd, address, !settings->is_default) == 0 &&
	    listen(fd, SOMAXCONN) == 0)
		return fd;

	int failure = errno;

	close(fd);
	return -failure;
}

static bool is_listed(const struct listen_settings *settings, const union address *address)
{
	for (size_t i = 0; i < settings->count; i++)
		if (address_equal(&settings->addresses[i], address))
			return true;
	return false;
}

static bool is_open(const struct listeners *listeners, const union address *address)
{
	for (size_t i = 0; i < listeners->count; i++)
		if (address_equal(&listeners->items[i].address, address))
			return true;
	return false;
}

static const char *advice_for(int failure)
{
	if (failure == EADDRINUSE)
		return "stop the program that has this port, or choose another in `listen`";
	return failure == EACCES ? "choose a port above 1023 in `listen`" : "check `listen`";
}

bool listeners_claim(struct listeners *listeners, const struct listen_settings *settings,
		     struct error *error)
{
	if (listeners->inherited)
		return true;
	/* Closing comes first, so that a port can move from one address to all. */
	for (size_t i = listeners->count; i-- > 0;)
		if (!is_listed(settings, &listeners->items[i].address))
			remove_at(listeners, i);
	for (size_t i = 0; i < settings->count; i++) {
		const union address *address = &settings->addresses[i];

		if (is_open(listeners, address))
			continue;

		int fd = open_socket(settings, address);

		if (fd >= 0)
			add(listeners, fd, address);
		else if (!settings->is_default || (fd != -EAFNOSUPPORT && fd != -EADDRNOTAVAIL))
			return refuse(error, "cannot listen on %s: %s; %s",
				      address_format(address).text, strerror(-fd), advice_for(-fd));
	}
	return true;
}

static bool is_listening_on_tcp(int fd)
{
	int protocol = 0, accepts = 0;
	socklen_t size = sizeof(int);

	return getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &size) == 0 &&
	       getsockopt(fd, SOL_SOCKET, SO_ACCEPTCONN, &accepts, &size) == 0 &&
	       (protocol == IPPROTO_TCP || protocol == IPPROTO_MPTCP) && accepts;
}

void listeners_inherit(struct listeners *listeners)
{
	int end = FIRST_PASSED_SOCKET + systemd_take_sockets();

	for (int fd = FIRST_PASSED_SOCKET; fd < end; fd++) {
		union address address = { 0 };
		socklen_t size = sizeof address;

		if (!is_listening_on_tcp(fd)) {
			log_warning("ignoring a socket from systemd that is not TCP; use "
				    "ListenStream=ADDRESS:PORT");
			continue;
		}
		getsockname(fd, &address.any, &size);
		evutil_make_socket_nonblocking(fd);
		add(listeners, fd, &address);
		listeners->inherited = true;
	}
}

struct listeners *listeners_new_with(struct event_base *events, struct peer_pool *pool,
				     const char *purpose, const struct acceptor *acceptor,
				     void *owner)
{
	struct listeners *listeners = xcalloc(1, sizeof *listeners);

	*listeners = (struct listeners){ .events = events,
					 .pool = pool,
					 .purpose = purpose,
					 .acceptor = acceptor,
					 .acceptor_owner = owner,
					 .pause = timer_new(events, resume, listeners) };
	return listeners;
}

struct listeners *listeners_new(struct event_base *events, struct peer_pool *pool,
				const char *purpose,
				void (*accepted)(void *owner, int fd, const union address *peer),
				void *owner)
{
	struct listeners *listeners =
		listeners_new_with(events, pool, purpose, &plain_acceptor, NULL);

	listeners->acceptor_owner = listeners;
	listeners->accepted = accepted;
	listeners->owner = owner;
	return listeners;
}

void listeners_free(struct listeners *listeners)
{
	while (listeners->count)
		remove_at(listeners, 0);
	timer_free(listeners->pause);
	free(listeners->items);
	free(listeners);
}
