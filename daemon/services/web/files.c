#include "services/web/files.h"

#include <string.h>

#include "proto/base/alloc.h"

struct file {
	char path[24], type[32];
	size_t offset, size;
};

#include "page.inc"

void files_serve(struct evhttp_request *request, const char *path)
{
	if (strcmp(path, "/") == 0)
		path = "/index.html";
	for (const struct file *file = files; file < files + ARRAY_LEN(files); file++) {
		if (strcmp(file->path, path) == 0) {
			http_reply(request, HTTP_OK, file->type, contents + file->offset,
				   file->size);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND, "there is no such page; the web view is at /");
}
