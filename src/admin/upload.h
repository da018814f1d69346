/* The client's side of /admin/import. It needs nothing of the server's own code. */
#pragma once

#include "base/error.h"

typedef struct {
    const char *url;     /* Such as http://127.0.0.1:8095. */
    const char *token;   /* This and the rest may be NULL. */
    const char *ca_file; /* Certificates to trust in place of the system's. */
    const char *under, *encoding, *timezone, *decimal, *date_order;
} DaisUpload;

/* Has the running server import the files as one change, and reports on them. */
bool dais_upload(const DaisUpload *upload, char **files, GError **error);
