/* The daemon's HTTP side: the server, and what is mounted on it. */
#pragma once

#include "admin/admin.h"
#include "b2mml/face.h"
#include "b2mml/publisher.h"
#include "cir/cir.h"
#include "console/console.h"
#include "daemon/core.h"
#include "dais/server.h"
#include "groups/hub.h"
#include "i3x/i3x.h"

typedef struct {
    DaisHttp *http;
    DaisI3x *i3x;
    DaisConsole *console;
    DaisAdmin admin;
    DaisB2mml b2mml;
    DaisPublisher *publisher;
    DaisCir cir;
    DaisServer *server;
    DaisStore *store;
    DaisHub *hub;
} DaisWeb;

/* Binds the port. Nothing is answered until the start. */
bool dais_web_open(DaisWeb *web, const DaisSettings *settings, GError **error);
bool dais_web_start(DaisWeb *web, const DaisSettings *settings, const DaisCore *core, DaisHub *hub,
                    DaisAlarms *alarms, DaisServer *server, GError **error);
void dais_web_close(DaisWeb *web);
