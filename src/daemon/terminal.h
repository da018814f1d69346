/* What the daemon says on standard error: its log, and progress. */
#pragma once

/* Sends GLib's log there, a line a message, with the time. */
void dais_log_start(void);

/* Shows a progress line if standard error is a terminal; NULL takes it away. */
void dais_show_progress(const char *task, double done);
