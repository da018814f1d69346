/* Who may do what. A token is a random secret that stands for a name and a role.
 * The token file has a line "NAME ROLE HASH" for each, and never the secret. */
#pragma once

#include "base/error.h"

#include <stdio.h>

/* Each role may do all that the earlier ones may. */
typedef enum { DAIS_ROLE_NONE, DAIS_ROLE_READ, DAIS_ROLE_WRITE, DAIS_ROLE_ADMIN } DaisRole;

const char *dais_role_name(DaisRole role);
/* DAIS_ROLE_NONE for any other word than read, write and admin. */
DaisRole dais_role_named(const char *name);

#define DAIS_MAX_CALLER 64

typedef struct {
    char name[DAIS_MAX_CALLER + 1];
    DaisRole role;
} DaisCaller;

/* Follows a token file as it changes. While the file is missing or damaged, no
 * token is valid. */
typedef struct DaisTokens DaisTokens;

DaisTokens *dais_tokens_open(const char *path, GError **error);
void dais_tokens_free(DaisTokens *tokens);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisTokens, dais_tokens_free)

/* An unknown secret has the role NONE. The time taken tells nothing of the hashes. */
DaisCaller dais_tokens_identify(DaisTokens *tokens, const char *secret);

/* These work on the file. Adding creates it if need be, and returns the secret. */
char *dais_tokens_add(const char *path, const char *name, DaisRole role, GError **error);
bool dais_tokens_remove(const char *path, const char *name, GError **error);
bool dais_tokens_list(const char *path, FILE *out, GError **error);
