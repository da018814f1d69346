/* The C side of the binding's test, for the C++ side to call. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS
/* Returns the reference of a C servant. */
char *c_servant_start(void);
void c_client_check(const char *ior);
G_END_DECLS
