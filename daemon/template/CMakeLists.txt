add_library(template STATIC
  calendar.c compare.c evaluate.c filter_format.c filter_layout.c filter_list.c filter_number.c
  filter_text.c filter_time.c filters.c lexer.c number.c operators.c parse_call.c
  parse_expression.c parse_name.c parser.c pieces.c print.c run.c template.c value.c)
target_link_libraries(template PUBLIC text base PkgConfig::JANSSON m PRIVATE PkgConfig::UTF8PROC)
# Per file, because on 32-bit Debian 12 libevent's ABI has a 32-bit time_t.
set_source_files_properties(calendar.c PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
