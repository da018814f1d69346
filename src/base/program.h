/* What the two programs do alike: exit statuses, complaints, and stopping. */
#pragma once

#include "base/clock.h"

enum { DAIS_EXIT_DONE = 0, DAIS_EXIT_FAILED = 1, DAIS_EXIT_USAGE = 2 };

/* Prints "program: text" on standard error, and returns `status`. */
int dais_complain(int status, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* GLib's parser, with its help in UTF-8 whatever the locale. */
bool dais_parse_options(GOptionContext *context, char ***words, GError **error);

/* Flushes standard output, and turns a failure to write it into a status. */
int dais_finish_output(int status);

/* From now on, SIGTERM and SIGINT end dais_await_stop instead of the process. */
void dais_catch_stop(void);
/* Does the same as those signals. */
void dais_request_stop(void);
/* True once a stop has been asked for; false at the deadline. */
bool dais_await_stop(DaisTicks deadline);
