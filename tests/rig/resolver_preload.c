/* LD_PRELOAD library: a name server that takes its time. Every look-up waits until the file
 * $RESOLVER_GATE exists, and then finds loopback. */
#include <dlfcn.h>
#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
		struct addrinfo **found)
{
	const char *gate = getenv("RESOLVER_GATE");
	int (*real)(const char *, const char *, const struct addrinfo *, struct addrinfo **);

	(void)name;
	*(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
	while (gate && access(gate, F_OK) != 0)
		usleep(20000);
	return real("127.0.0.1", service, hints, found);
}
