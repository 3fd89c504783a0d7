add_library(base STATIC base/alloc.c base/error.c base/strbuf.c base/suggest.c base/words.c)

add_library(proto STATIC color.c command.c help.c options.c parse.c picture.c quote.c svg.c)
target_link_libraries(proto PUBLIC base)
