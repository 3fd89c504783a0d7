/* The files under page/, which are built into the program. */
#ifndef LCDMUX_WEB_FILES_H
#define LCDMUX_WEB_FILES_H

#include "services/web/http.h"

/* Answers with the file at that path, or says that there is none. */
void files_serve(struct evhttp_request *request, const char *path);

#endif
