/* The log: standard error, with priorities where the journal reads it. For the loop's thread. */
#pragma once

#include <syslog.h>

/* priority is one of syslog's. Always writes one printable line, whatever the arguments hold. */
void log_line(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)

/* How many lines have been written, so that a picture on the same terminal knows it has moved. */
unsigned long log_lines_written(void);
