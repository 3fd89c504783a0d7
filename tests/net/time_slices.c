/* Real sockets on a real loop, under a clock that moves only while a line runs. A line is the
 * number of milliseconds that it takes. */
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "net/connection.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"
#include "tests/unit.h"

enum { MOST_SENDERS = 24, LINES = 64, DEAREST_LINE = 120 };

#define LONGEST_SLICE (TIME_SLICE + DEAREST_LINE)

static msec fake_now = DAY;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
msec __wrap_clock_mono(void);

msec __wrap_clock_mono(void)
{
	return fake_now;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

struct party {
	struct connection *connection;
	int fd;
	int waiting; /* lines */
	msec waits_since, longest_wait;
};

static void on_line(void *owner, char *line)
{
	struct party *party = owner;

	party->longest_wait = latest(party->longest_wait, fake_now - party->waits_since);
	party->waits_since = fake_now += strtol(line, NULL, 10);
	party->waiting--;
	connection_send(party->connection, "ok\n", 3);
}

static void leave(void *owner)
{
	const struct party *party = owner;

	connection_free(party->connection);
	close(party->fd);
}

static const struct peer_kind kind = { .close = leave };
static const struct connection_rules rules = { .kind = &kind, .line = on_line };

static void join(struct peer_pool *pool, struct party *party)
{
	union address address;
	struct error error;
	int fds[2];

	assert_true(address_parse("localhost", 1, &address, &error));
	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, fds), 0);
	*party = (struct party){ .connection =
					 connection_open(pool, fds[0], &address, &rules, party),
				 .fd = fds[1] };
}

static void send_lines(struct party *party, int count, uint32_t dearest, uint64_t *seed)
{
	struct strbuf text = { 0 };

	for (int i = 0; i < count; i++)
		strbuf_printf(&text, "%u\n", random_below(seed, dearest + 1));
	assert_int_equal(write(party->fd, text.data, text.length), text.length);
	party->waiting += count;
	party->waits_since = fake_now;
	strbuf_free(&text);
}

static int count_waiting(const struct party *parties, int count)
{
	int lines = 0;

	while (count--)
		lines += parties[count].waiting;
	return lines;
}

static void run_crowd(struct hub *hub, uint64_t seed)
{
	struct peer_pool *pool = peer_pool_new(hub);
	struct party busy[MOST_SENDERS], quick;
	int count = 1 + (int)random_below(&seed, MOST_SENDERS);

	for (int i = 0; i < count; i++) {
		join(pool, &busy[i]);
		send_lines(&busy[i], LINES, 3 + random_below(&seed, DEAREST_LINE - 2), &seed);
	}
	join(pool, &quick);
	/* Nobody is known to be busy before their first slice. */
	event_base_loop(hub->events, EVLOOP_ONCE);
	while (count_waiting(busy, count)) {
		msec before = fake_now;

		send_lines(&quick, 1, 0, &seed);
		event_base_loop(hub->events, EVLOOP_ONCE);
		assert_int_equal(quick.waiting, 0);
		assert_true(fake_now - before <= LONGEST_SLICE);
	}
	for (int i = 0; i < count; i++)
		assert_true(busy[i].longest_wait <= (count - 1) * LONGEST_SLICE);
	peer_pool_close_unless(pool, &kind, NULL);
	peer_pool_free(pool);
}

static void a_quick_line_waits_for_one_slice_and_a_busy_sender_for_one_of_each(void **state)
{
	struct config config = { 0 };
	struct hub hub = { .events = allocated(event_base_new()), .config = &config };

	(void)state;
	for (uint64_t seed = 0; seed < 20; seed++)
		run_crowd(&hub, seed);
	event_base_free(hub.events);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_quick_line_waits_for_one_slice_and_a_busy_sender_for_one_of_each),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
