#include "access/tokens.h"

#include "base/sync.h"

#include <errno.h>
#include <fcntl.h>
#include <gnutls/crypto.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define HASH_DIGITS 64
#define SECRET_BYTES 32

static const char *const ROLES[] = {"none", "read", "write", "admin"};

typedef struct {
    DaisCaller caller;
    char hash[HASH_DIGITS + 1];
} Token;

struct DaisTokens {
    char *path;
    pthread_mutex_t mutex;
    struct stat seen; /* The file when it was last read. */
    GArray *list;     /* NULL while it cannot be. */
};

const char *dais_role_name(DaisRole role)
{
    return ROLES[role];
}

DaisRole dais_role_named(const char *name)
{
    DaisRole role = DAIS_ROLE_ADMIN;
    while (role != DAIS_ROLE_NONE && strcmp(ROLES[role], name) != 0)
        role--;
    return role;
}

static bool is_name(const char *name)
{
    const size_t length = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS ".-_@");
    return length > 0 && length <= DAIS_MAX_CALLER && !name[length];
}

static Token make_token(const char *name, DaisRole role, const char *hash)
{
    Token token = {.caller.role = role};
    g_strlcpy(token.caller.name, name, sizeof token.caller.name);
    g_strlcpy(token.hash, hash, sizeof token.hash);
    return token;
}

static GArray *load(const char *path, GError **error)
{
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, error))
        return NULL;
    g_autoptr(GArray) list = g_array_new(false, false, sizeof(Token));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (unsigned i = 0; lines[i]; i++) {
        g_auto(GStrv) words = g_strsplit(g_strstrip(lines[i]), " ", -1);
        if (!words[0])
            continue;
        if (g_strv_length(words) != 3 || !is_name(words[0]) || !dais_role_named(words[1]) ||
            strlen(words[2]) != HASH_DIGITS) {
            g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                        "%s:%u: the line is not NAME ROLE HASH, as `daisd token` writes it", path,
                        i + 1);
            return NULL;
        }
        const Token token = make_token(words[0], dais_role_named(words[1]), words[2]);
        g_array_append_val(list, token);
    }
    return g_steal_pointer(&list);
}

DaisTokens *dais_tokens_open(const char *path, GError **error)
{
    g_autoptr(DaisTokens) tokens = g_new0(DaisTokens, 1);
    tokens->path = g_strdup(path);
    pthread_mutex_init(&tokens->mutex, NULL);
    stat(path, &tokens->seen);
    tokens->list = load(path, error);
    return tokens->list ? g_steal_pointer(&tokens) : NULL;
}

void dais_tokens_free(DaisTokens *tokens)
{
    g_clear_pointer(&tokens->list, g_array_unref);
    pthread_mutex_destroy(&tokens->mutex);
    g_free(tokens->path);
    g_free(tokens);
}

static void refresh(DaisTokens *tokens)
{
    struct stat now = {0};
    const struct stat *seen = &tokens->seen;
    stat(tokens->path, &now);
    const bool same = now.st_ino == seen->st_ino && now.st_size == seen->st_size &&
                      now.st_ctim.tv_sec == seen->st_ctim.tv_sec &&
                      now.st_ctim.tv_nsec == seen->st_ctim.tv_nsec;
    /* A failure may pass with no change to the file, as when descriptors have run out. */
    if (same && tokens->list)
        return;
    g_autoptr(GError) error = NULL;
    tokens->seen = now;
    g_clear_pointer(&tokens->list, g_array_unref);
    tokens->list = load(tokens->path, &error);
    if (error && !same)
        g_warning("%s; no token is valid until that is mended", error->message);
}

/* A secret has 256 random bits, so a fast hash with no salt is enough. */
static char *hash_of(const char *secret)
{
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, secret, -1);
}

DaisCaller dais_tokens_identify(DaisTokens *tokens, const char *secret)
{
    g_autofree char *hash = hash_of(secret);
    DaisCaller caller = {0};
    DAIS_LOCK(&tokens->mutex);
    refresh(tokens);
    for (guint i = 0; tokens->list && i < tokens->list->len; i++) {
        const Token *token = &g_array_index(tokens->list, Token, i);
        if (gnutls_memcmp(token->hash, hash, HASH_DIGITS) == 0)
            caller = token->caller;
    }
    return caller;
}

/* Adds `added` under the name, or with NULL removes the token of that name. */
static bool rewrite(const char *path, const char *name, const Token *added, GError **error)
{
    g_autoptr(GArray) list = added && !g_file_test(path, G_FILE_TEST_EXISTS)
                                 ? g_array_new(false, false, sizeof(Token))
                                 : load(path, error);
    if (!list)
        return false;
    if (added)
        g_array_append_vals(list, added, 1);
    g_autoptr(GString) text = g_string_new(NULL);
    unsigned named = 0;
    for (guint i = 0; i < list->len; i++) {
        const Token *token = &g_array_index(list, Token, i);
        const bool same = strcmp(token->caller.name, name) == 0;
        named += same;
        if (added || !same)
            g_string_append_printf(text, "%s %s %s\n", token->caller.name,
                                   ROLES[token->caller.role], token->hash);
    }
    if (added && named > 1)
        return dais_fail(error, DAIS_ERROR_DUPLICATE, "%s already has a token \"%s\"", path, name);
    if (named == 0)
        return dais_fail(error, DAIS_ERROR_NOT_FOUND, "%s has no token \"%s\"", path, name);
    return g_file_set_contents_full(path, text->str, (gssize)text->len,
                                    G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE,
                                    0600, error);
}

/* The file is replaced, so it is its folder that two editors take turns on. */
static bool edit(const char *path, const char *name, const Token *added, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    const int fd = open(folder, O_RDONLY | O_CLOEXEC);
    const bool ok = fd >= 0 && flock(fd, LOCK_EX) == 0
                        ? rewrite(path, name, added, error)
                        : dais_fail(error, DAIS_ERROR_SYSTEM, "%s: %s", folder, g_strerror(errno));
    if (fd >= 0)
        close(fd);
    return ok;
}

char *dais_tokens_add(const char *path, const char *name, DaisRole role, GError **error)
{
    unsigned char bytes[SECRET_BYTES];
    if (!is_name(name)) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    "a token's name is 1 to %d letters, digits and .-_@", DAIS_MAX_CALLER);
        return NULL;
    }
    if (gnutls_rnd(GNUTLS_RND_KEY, bytes, sizeof bytes) != 0) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "the system gives no random numbers");
        return NULL;
    }
    g_autoptr(GString) secret = g_string_new("daisd_");
    for (size_t i = 0; i < sizeof bytes; i++)
        g_string_append_printf(secret, "%02x", bytes[i]);
    g_autofree char *hash = hash_of(secret->str);
    const Token token = make_token(name, role, hash);
    return edit(path, name, &token, error) ? g_strdup(secret->str) : NULL;
}

bool dais_tokens_remove(const char *path, const char *name, GError **error)
{
    return edit(path, name, NULL, error);
}

bool dais_tokens_list(const char *path, FILE *out, GError **error)
{
    g_autoptr(GArray) list = load(path, error);
    for (guint i = 0; list && i < list->len; i++) {
        const DaisCaller *caller = &g_array_index(list, Token, i).caller;
        fprintf(out, "%s %s\n", caller->name, ROLES[caller->role]);
    }
    return list != NULL;
}
