/* The baseline of http_bench.py: libmicrohttpd, set up as daisd has it, answering
 * every request with the bytes of one file. It prints its port. */
#include <arpa/inet.h>
#include <glib.h>
#include <microhttpd.h>
#include <stdio.h>

static enum MHD_Result answer(void *response, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *piece,
                              size_t *size, void **state)
{
    if (*state && *size == 0)
        return MHD_queue_response(connection, MHD_HTTP_OK, response);
    *state = response;
    *size = 0;
    return MHD_YES;
}

int main(int argc, char **argv)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    if (argc != 2 || !g_file_get_contents(argv[1], &bytes, &size, NULL))
        return 2;
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, bytes, MHD_RESPMEM_PERSISTENT);
    MHD_add_response_header(response, "Content-Type", "application/json");
    MHD_add_response_header(response, "Cache-Control", "no-store");
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD, 0, NULL, NULL, answer, response, MHD_OPTION_SOCK_ADDR,
        &address, MHD_OPTION_THREAD_POOL_SIZE, CLAMP(g_get_num_processors(), 2, 8), MHD_OPTION_END);
    if (!daemon)
        return 1;
    printf("%u\n", MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
    fflush(stdout);
    getchar();
    MHD_stop_daemon(daemon);
    MHD_destroy_response(response);
    return 0;
}
