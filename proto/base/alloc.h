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

/* Frees the old text of a field, and gives it the new one to own. Either may be NULL. */
void replace_text(char **field, char *text);

/* Local variables that are released on every way out of their block. Give each a value where it is
 * declared.
 *
 *	AUTO_FREE char *path = xasprintf("%s/conf.d", folder);	released by free(path)
 *	AUTO(strbuf) text = { 0 };				released by strbuf_free(&text)
 *
 * AUTO(NAME) declares a `struct NAME`. Jansson has the same for its values, as json_auto_t. */
#define AUTO_FREE __attribute__((cleanup(free_variable)))
#define AUTO(name) __attribute__((cleanup(name##_free))) struct name
void free_variable(void *variable);
