/* Clients' calls, on their way to a mirror's link. None ever waits for a link to come up. */
#include "bridge/link.h"

/* So many callers, of whom none has got on for so long, are all that may be held up. */
#define CROWD 8
#define STALL DAIS_SECOND

static void leave(DaisLink *link)
{
    DaisMirror *mirror = link->mirror;
    DAIS_LOCK(&mirror->mutex);
    mirror->callers--;
    mirror->answered = dais_ticks();
    if (link->closed)
        pthread_cond_broadcast(&mirror->changed);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisLink, leave)

static DaisLink *enter(DaisMirror *mirror, GError **error)
{
    DAIS_LOCK(&mirror->mutex);
    const DaisTicks now = dais_ticks();
    if (mirror->status.state != DAIS_LINK_UP || !mirror->link || mirror->link->closed) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "the link is down");
        return NULL;
    }
    if (mirror->callers >= CROWD && now - mirror->answered > STALL) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "earlier calls still wait for an answer");
        return NULL;
    }
    if (mirror->callers++ == 0)
        mirror->answered = now;
    return mirror->link;
}

void dais_writes_refuse(const DaisMirror *mirror, DaisWrite *writes, size_t count, DaisFault fault,
                        const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *why = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *text = g_strdup_printf("the mirror %s: %.1000s", mirror->config.name, why);
    for (DaisWrite *write = writes; count > 0 && write != writes + count; write++) {
        if (write->fault)
            continue;
        write->fault = fault;
        write->reason = g_utf8_make_valid(text, -1);
    }
}

static void write_items(void *data, DaisWrite *writes, size_t count, bool stamped)
{
    DaisMirror *mirror = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisLink) link = enter(mirror, &error);
    if (!link)
        dais_writes_refuse(mirror, writes, count, DAIS_FAULT_INTERNAL, "%s" DAIS_NOT_SENT,
                           error->message);
    else if (!mirror->config.writes)
        dais_writes_refuse(mirror, writes, count, DAIS_FAULT_BAD_RIGHTS, "it takes no writes");
    else
        mirror->protocol->write(link, writes, count, stamped);
}

static void read_items(void *mirror, const DaisItem *items, size_t count)
{
    g_autoptr(DaisLink) link = enter(mirror, NULL);
    if (link)
        link->mirror->protocol->read(link, items, count);
}

static bool acknowledge(void *mirror, const DaisAcknowledgement *acknowledgement)
{
    g_autoptr(DaisLink) link = enter(mirror, NULL);
    return link && link->mirror->config.writes &&
           link->mirror->protocol->acknowledge(link, acknowledgement);
}

static bool enable(void *data, const DaisId *sources, size_t count, bool enabled, GError **error)
{
    DaisMirror *mirror = data;
    g_autoptr(DaisLink) link = enter(mirror, error);
    const bool ok =
        link &&
        (mirror->config.writes || dais_fail(error, DAIS_ERROR_INVALID, "it takes no writes")) &&
        mirror->protocol->enable(link, sources, count, enabled, error);
    if (!ok)
        g_prefix_error(error, "the mirror %s: ", mirror->config.name);
    return ok;
}

static void get_status(void *data, DaisLinkStatus *status)
{
    DaisMirror *mirror = data;
    DAIS_LOCK(&mirror->mutex);
    *status = mirror->status;
}

void dais_mirror_offer(DaisMirror *mirror)
{
    DaisUpstream *upstream = &mirror->upstream;
    upstream->data = mirror;
    upstream->status = get_status;
    upstream->write = write_items;
    upstream->read = read_items;
    if (mirror->protocol && mirror->protocol->acknowledge) {
        upstream->acknowledge = acknowledge;
        upstream->enable = enable;
    }
}
