/* Keeps clients from taking the last of the process's descriptors. */
#pragma once

#include "base/error.h"

/* Fails if the process may not have enough of them to serve. */
bool dais_descriptors_check(GError **error);
