/* A growing string. Start with { 0 }; end with strbuf_free() or strbuf_take(). */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct strbuf {
	char *data; /* NULL until something is added, then always terminated */
	size_t length, room;
};

void strbuf_add(struct strbuf *buffer, const char *bytes, size_t length);
void strbuf_puts(struct strbuf *buffer, const char *text);
void strbuf_putc(struct strbuf *buffer, char byte);
void strbuf_put_utf8(struct strbuf *buffer, uint32_t code_point);
void strbuf_printf(struct strbuf *buffer, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Borrowed until the next change; "" when empty. */
const char *strbuf_text(const struct strbuf *buffer);

/* Empties the buffer and keeps its memory. */
void strbuf_clear(struct strbuf *buffer);

/* Hands the text, never NULL, to the caller to free(), and leaves the buffer as new. */
char *strbuf_take(struct strbuf *buffer);
void strbuf_free(struct strbuf *buffer);
