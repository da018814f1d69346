/* POST /isa95: a B2MML message comes in, and the replies that it asks for go back. */
#pragma once

#include "http/server.h"
#include "model/model.h"

typedef struct {
    DaisModel *model;
    const char *sender; /* Our own LogicalID. */
    char multipart[80]; /* The Content-Type of two replies; set by the mount. */
} DaisB2mml;

/* Borrows `face`. */
void dais_b2mml_mount(DaisHttp *http, DaisB2mml *face);
