/* The ready pages, which the build embeds. */
#include <string.h>

#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"

#include "ready_pages.inc"

struct ready_page ready_page_at(size_t index)
{
	if (index >= ARRAY_LEN(files))
		return (struct ready_page){ 0 };
	return (struct ready_page){ files[index].path + strlen("/"),
				    (const char *)contents + files[index].offset };
}

void serve_ready_pages(struct http_request *request)
{
	json_t *pages = allocated(json_array());

	for (size_t i = 0; i < ARRAY_LEN(files); i++)
		json_array_append_new(pages,
				      entries_from_text(ready_page_at(i).text, files[i].size));
	http_reply_json(request, pages);
}
