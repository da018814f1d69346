/* The CIR face: SOAP and BODs at /cir, and the WSDL. */
#pragma once

#include "http/server.h"
#include "registry/edit.h"

typedef struct {
    DaisRegistry *registry;
    DaisCirPolicy policy;
} DaisCir;

/* Borrows `cir`. */
void dais_cir_mount(DaisHttp *http, DaisCir *cir);
