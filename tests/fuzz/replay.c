/* Runs a fuzz target on the files given, so that its seeds are tests with any compiler. */
#include <stdio.h>

#include "host/file.h"
#include "tests/fuzz/stage.h"

int main(int argc, char **argv)
{
	require(argc > 1);
	for (int i = 1; i < argc; i++) {
		struct strbuf input = { 0 };

		fprintf(stderr, "%s\n", argv[i]);
		require(file_read(argv[i], SIZE_MAX, &input) == 0);
		LLVMFuzzerTestOneInput((const uint8_t *)strbuf_text(&input), input.length);
		strbuf_free(&input);
	}
	return 0;
}
