#include "proto/base/str.h"

#include <string.h>

bool has_prefix(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool same_text(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

bool name_is_among(const char *name, const char *names)
{
	size_t length = name ? strlen(name) : 0;

	for (const char *at = names; length && (at = strstr(at, name)); at++)
		if ((at == names || at[-1] == ' ') && strcspn(at, " ") == length)
			return true;
	return false;
}

char *lower_ascii(char *text)
{
	for (char *letter = text; *letter; letter++)
		if (*letter >= 'A' && *letter <= 'Z')
			*letter += 'a' - 'A';
	return text;
}
