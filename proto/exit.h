/* The exit status of both programs. */
#ifndef LCDMUX_PROTO_EXIT_H
#define LCDMUX_PROTO_EXIT_H

enum exit_status { EXIT_DONE, EXIT_REFUSED, EXIT_USAGE, EXIT_UNREACHABLE };

#endif
