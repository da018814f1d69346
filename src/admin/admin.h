/* The routes for those who run the server: /metrics, and /admin/import. */
#pragma once

#include "http/server.h"
#include "import/import.h"

typedef struct {
    DaisModel *model;
    DaisRegistry *registry;
    /* Writes every metric, with dais_metric. */
    void (*measure)(void *data, GString *out);
    void *data;
} DaisAdmin;

/* Borrows `admin`. */
void dais_admin_mount(DaisHttp *http, DaisAdmin *admin);

/* Writes the metric daisd_NAME in Prometheus's text format. It is a counter if its
 * name ends with _total, and otherwise a gauge. */
void dais_metric(GString *out, const char *name, double value, const char *help);
