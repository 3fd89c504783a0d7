/* A server's reply to a `url` source. It must mean the same however the network splits it. */
#include <string.h>

#include "proto/base/limits.h"
#include "services/poll/http.h"
#include "tests/fuzz/stage.h"

static bool read_in_steps(struct reply *reply, const char *bytes, size_t size, size_t step)
{
	struct error error;

	for (size_t at = 0; at < size; at += step)
		if (!reply_read(reply, bytes + at, step < size - at ? step : size - at, &error))
			return false;
	return true;
}

/* Nothing in a redirect may add a line, or a word, to the next request. */
static void check_redirect(const char *location)
{
	struct url base, next;

	url_parse("https://host:8443/a/b?c", URL_HTTP, &base);
	if (http_resolve(&base, location, &next))
		require(!strpbrk(next.path, " \r\n") && !strpbrk(next.query, " \r\n") &&
			!strpbrk(next.authority, " \r\n"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct reply whole = { 0 }, split = { 0 };
	bool ok = read_in_steps(&whole, (const char *)data, size, size);

	require(ok == read_in_steps(&split, (const char *)data, size, 1 + size % 3));
	require(whole.part == split.part && whole.status == split.status);
	require(whole.body.length == split.body.length && whole.body.length <= MAX_PAYLOAD_BYTES);
	require(memcmp(strbuf_text(&whole.body), strbuf_text(&split.body), whole.body.length) == 0);
	if (whole.location)
		check_redirect(whole.location);
	reply_free(&whole);
	reply_free(&split);
	return 0;
}
