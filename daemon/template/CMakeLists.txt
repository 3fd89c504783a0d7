pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET GLOBAL libpcre2-8)

add_library(template STATIC
  calendar.c calendar_read.c collection.c compare.c conversion.c date_operators.c dates.c entity.c
  entity_set.c evaluate.c execute.c explain.c filter_date.c filter_entity.c filter_format.c
  filter_layout.c filter_list.c filter_logic.c filter_markup.c filter_number.c filter_object.c
  filter_order.c filter_regex.c filter_text.c filter_time.c filters.c json.c lexer.c locals.c
  number.c operators.c output.c parse_arguments.c parse_call.c parse_entity.c parse_expression.c
  parse_name.c parse_operand.c parse_spark.c parse_statement.c parse_text.c parser.c pieces.c
  print.c regex.c render.c run.c subscript.c template.c ticking.c value.c)
target_link_libraries(template PUBLIC text base PkgConfig::JANSSON m
                      PRIVATE PkgConfig::UTF8PROC PkgConfig::PCRE2)
# Per file, because on 32-bit Debian 12 libevent's ABI has a 32-bit time_t.
set_source_files_properties(calendar.c calendar_read.c PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
