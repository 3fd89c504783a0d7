/* What systemd's sandbox keeps from the service. For any thread. */
#pragma once

#include <stdbool.h>

#define SANDBOX_HIDES_IT "the service's sandbox hides that folder; see SANDBOX in lcdmuxd(8)"

/* Whether the path, or what it links to, is in a folder that systemd has closed, such as /home, or
 * has replaced with an empty one, such as /tmp. It may block, as any use of the path may. */
bool sandbox_hides(const char *path);
