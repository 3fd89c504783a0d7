/* Allocation that never returns NULL. Every input is bounded (limits.h), so running out of
 * memory is the machine's fault, and the cure is to abort and be restarted. */
#pragma once

#include <stddef.h>

#define ARRAY_LEN(array) (sizeof(array) / sizeof((array)[0]))

/* Returns what another library allocated, or aborts if that is NULL. */
void *allocated(void *memory) __attribute__((returns_nonnull));

/* The caller releases each result with free(). */
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));
char *xstrdup_or_null(const char *text); /* NULL for NULL */
char *xstrndup(const char *text, size_t length) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
