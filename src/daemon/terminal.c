#include "daemon/terminal.h"

#include "base/clock.h"
#include "base/text.h"

#include <stdio.h>
#include <unistd.h>

static void write_log(const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
    if (level & (G_LOG_LEVEL_INFO | G_LOG_LEVEL_DEBUG))
        return;
    char time[DAIS_TIME_TEXT_SIZE];
    g_autoptr(GString) line =
        g_string_new(dais_time_format(dais_time_now() / DAIS_TIME_SECOND * DAIS_TIME_SECOND, time));
    g_string_append(line, level & G_LOG_LEVEL_MESSAGE ? " " : " warning: ");
    dais_text_append_safe(line, message);
    fputs(g_string_append_c(line, '\n')->str, stderr);
}

void dais_log_start(void)
{
    g_log_set_default_handler(write_log, NULL);
}

void dais_show_progress(const char *task, double done)
{
    if (!isatty(STDERR_FILENO))
        return;
    g_autoptr(GString) line = g_string_new("\r\033[K");
    if (task) {
        g_autofree char *name = g_path_get_basename(task);
        dais_text_append_safe(line, name);
        g_string_append_printf(line, " %3.0f%%", done * 100);
    }
    fputs(line->str, stderr);
}
