add_library(base STATIC base/alloc.c base/error.c base/strbuf.c base/suggest.c base/words.c)
