/* Linked into a test that reads configurations, this does what the daemon's main() does first. */
#include "services/table.h"

__attribute__((constructor)) static void register_services(void)
{
	services_register();
}
