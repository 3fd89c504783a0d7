/* LD_PRELOAD library: a name server that takes its time. Every look-up waits until the file
 * $RESOLVER_GATE exists, and then finds loopback. */
#include <dlfcn.h>
#include <netdb.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static atomic_int waiting;

/* Like OpenSSL, this cannot bear to be cleaned up under a thread that still uses it. */
__attribute__((destructor)) static void clean_up(void)
{
	if (waiting)
		abort();
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
		struct addrinfo **found)
{
	const char *gate = getenv("RESOLVER_GATE");
	int (*real)(const char *, const char *, const struct addrinfo *, struct addrinfo **);

	(void)name;
	*(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
	waiting++;
	while (gate && access(gate, F_OK) != 0)
		usleep(20000);
	waiting--;
	return real("127.0.0.1", service, hints, found);
}
