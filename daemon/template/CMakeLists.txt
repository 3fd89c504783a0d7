add_library(template STATIC
  calendar.c collection.c compare.c evaluate.c execute.c explain.c filter_format.c filter_layout.c
  filter_list.c filter_number.c filter_object.c filter_text.c filter_time.c filters.c json.c
  lexer.c locals.c number.c operators.c output.c parse_call.c parse_expression.c parse_name.c
  parse_operand.c parse_statement.c parse_text.c parser.c pieces.c print.c render.c run.c
  subscript.c template.c ticking.c value.c)
target_link_libraries(template PUBLIC text base PkgConfig::JANSSON m PRIVATE PkgConfig::UTF8PROC)
# Per file, because on 32-bit Debian 12 libevent's ABI has a 32-bit time_t.
set_source_files_properties(calendar.c PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
