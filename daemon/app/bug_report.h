/* --report: what a bug report needs. It is meant to be posted in public, so it shows only values
 * that are listed as harmless. A key that is added later is hidden until it is listed. */
#pragma once

#include "app/app.h"

#define HIDDEN "(hidden)"

/* Prints the whole report. A faulty configuration or an absent daemon is part of it. */
void bug_report_print(const struct flags *flags);

/* Prints the keys of every file. config is NULL if there are mistakes. */
void bug_report_print_config(const struct flags *flags, const struct config *config,
			     const struct mistakes *mistakes);
