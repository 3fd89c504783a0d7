#include "proto/base/strbuf.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

void strbuf_add(struct strbuf *buffer, const char *bytes, size_t length)
{
	if (!buffer->data || buffer->room - buffer->length <= length) {
		buffer->room = buffer->length + buffer->length / 2 + length + 24;
		buffer->data = xreallocarray(buffer->data, buffer->room, 1);
	}
	if (length)
		memcpy(buffer->data + buffer->length, bytes, length);
	buffer->length += length;
	buffer->data[buffer->length] = '\0';
}

void strbuf_puts(struct strbuf *buffer, const char *text)
{
	strbuf_add(buffer, text, strlen(text));
}

void strbuf_putc(struct strbuf *buffer, char byte)
{
	strbuf_add(buffer, &byte, 1);
}

void strbuf_put_utf8(struct strbuf *buffer, uint32_t code_point)
{
	static const uint8_t lead[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	int more = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);

	strbuf_putc(buffer, (char)(lead[more] | code_point >> 6 * more));
	while (more--)
		strbuf_putc(buffer, (char)(0x80 | (code_point >> 6 * more & 0x3f)));
}

void strbuf_printf(struct strbuf *buffer, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	int length = vasprintf(&text, format, args);
	va_end(args);
	strbuf_add(buffer, allocated(length < 0 ? NULL : text), (size_t)length);
	free(text);
}

const char *strbuf_text(const struct strbuf *buffer)
{
	return buffer->data ? buffer->data : "";
}

void strbuf_clear(struct strbuf *buffer)
{
	buffer->length = 0;
	if (buffer->data)
		buffer->data[0] = '\0';
}

char *strbuf_take(struct strbuf *buffer)
{
	char *text = buffer->data ? buffer->data : xstrdup("");

	*buffer = (struct strbuf){ 0 };
	return text;
}

void strbuf_free(struct strbuf *buffer)
{
	free(buffer->data);
	*buffer = (struct strbuf){ 0 };
}
