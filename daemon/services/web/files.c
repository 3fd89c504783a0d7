#include "services/web/files.h"

#include <string.h>

#include "proto/base/alloc.h"

struct file {
	char path[24], type[32];
	size_t offset, size;
};

#include "page.inc"

void files_serve(const struct exchange *exchange)
{
	struct evhttp_request *request = exchange->request;
	const char *path = strcmp(exchange->rest, "/") == 0 ? "/index.html" : exchange->rest;

	for (const struct file *file = files; file < files + ARRAY_LEN(files); file++) {
		if (strcmp(file->path, path) == 0) {
			http_reply(request, HTTP_OK, file->type, contents + file->offset,
				   file->size);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
		    "there is no such page; the web view is at /");
}
