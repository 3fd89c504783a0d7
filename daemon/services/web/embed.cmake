# cmake -DFILES=a;b -DOUTPUT=page.inc -P embed.cmake
# Writes the files as one array of bytes, contents[], and an index into it, files[]. A NUL byte
# follows each file.
set(type.conf "text/plain; charset=utf-8")
set(type.md "text/plain; charset=utf-8")
set(type.css "text/css; charset=utf-8")
set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.svg "image/svg+xml")

set(offset 0)
foreach(path IN LISTS FILES)
  get_filename_component(name ${path} NAME)
  get_filename_component(extension ${path} LAST_EXT)
  if(NOT DEFINED type${extension})
    message(FATAL_ERROR "${name} has no known media type; add one to embed.cmake")
  endif()
  file(SIZE ${path} size)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," hex "${hex}")
  string(REPLACE "0x0a," "0x0a,\n" hex "${hex}")
  string(APPEND bytes "${hex}0,")
  string(APPEND index "{ \"/${name}\", \"${type${extension}}\", ${offset}, ${size} },\n")
  math(EXPR offset "${offset} + ${size} + 1")
endforeach()

file(WRITE ${OUTPUT} "static const unsigned char contents[] = {\n${bytes}};\n"
                     "static const struct file {\n"
                     "char path[32], type[32];\nsize_t offset, size;\n"
                     "} files[] = {\n${index}};\n")
