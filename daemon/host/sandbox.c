#include "host/sandbox.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "proto/base/alloc.h"

static bool is_within(const char *path, const char *folder)
{
	size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
}

static bool is_temporary(const char *folder)
{
	return strcmp(folder, "/tmp") == 0 || strcmp(folder, "/var/tmp") == 0;
}

/* systemd closes a folder by mounting an inaccessible one over it. Where it has done that to any,
 * a /tmp that is only a part of its file system is the service's private one. */
bool sandbox_hides(const char *path)
{
	FILE *mounts = fopen("/proc/self/mountinfo", "re");
	AUTO_FREE char *line = NULL;
	char root[256], point[256], target[PATH_MAX] = "";
	size_t room = 0;
	bool in_sandbox = false, is_covered = false;

	if (!mounts)
		return false;
	if (readlink(path, target, sizeof target - 1) < 0)
		*target = '\0';
	while (getline(&line, &room, mounts) > 0) {
		if (sscanf(line, "%*s %*s %*s %255s %255s", root, point) != 2)
			continue;

		bool closes = strstr(root, "/systemd/inaccessible/");

		in_sandbox |= closes;
		if (is_within(path, point) || is_within(target, point))
			is_covered |= closes || (is_temporary(point) && strcmp(root, "/") != 0);
	}
	fclose(mounts);
	return in_sandbox && is_covered;
}
