#include "base/program.h"

#include "base/text.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/eventfd.h>

static int stop_fd = -1;

int dais_complain(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autoptr(GString) line = g_string_new(NULL);
    dais_text_append_safe(line, message);
    fprintf(stderr, "%s: %s\n", g_get_prgname(), line->str);
    return status;
}

int dais_finish_output(int status)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        return dais_complain(DAIS_EXIT_FAILED, "cannot write the output: %s", g_strerror(errno));
    return status;
}

static void on_signal(int number)
{
    const int saved = errno;
    eventfd_write(stop_fd, 1);
    errno = saved;
}

void dais_catch_stop(void)
{
    stop_fd = eventfd(0, EFD_CLOEXEC);
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
}

void dais_request_stop(void)
{
    on_signal(0);
}

bool dais_await_stop(DaisTicks deadline)
{
    struct pollfd stop = {stop_fd, POLLIN, 0};
    do {
        const DaisTicks left = MAX(deadline - dais_ticks(), 0) / DAIS_MILLISECOND + 1;
        if (poll(&stop, 1, deadline == DAIS_NEVER ? -1 : (int)MIN(left, 60000)) > 0)
            return true;
    } while (dais_ticks() < deadline);
    return false;
}

static void print_as_is(const char *text)
{
    fputs(text, stdout);
}

bool dais_parse_options(GOptionContext *context, char ***words, GError **error)
{
    g_set_print_handler(print_as_is);
    return g_option_context_parse_strv(context, words, error);
}
