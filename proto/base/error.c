#include "proto/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "proto/base/words.h"

const char *error_code_name(enum error_code code)
{
	static const char *const names[] = {
		[ERROR_BAD_ARGUMENT] = "bad-argument",
		[ERROR_UNKNOWN_COMMAND] = "unknown-command",
		[ERROR_NOT_FOUND] = "not-found",
		[ERROR_READ_ONLY] = "read-only",
		[ERROR_UNSUPPORTED] = "unsupported",
		[ERROR_TOO_LONG] = "too-long",
		[ERROR_FULL] = "full",
		[ERROR_DENIED] = "denied",
	};

	return names[code];
}

void error_format(struct error *error, enum error_code code, const char *format, ...)
{
	char text[sizeof error->text];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof text, format, args);
	va_end(args);
	make_printable(text);
	memcpy(error->text, text, strlen(text) + 1);
	error->code = code;
	error->offset = 0;
}
