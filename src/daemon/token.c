/* `daisd token`: edits the token file. */
#include "access/tokens.h"
#include "base/program.h"
#include "daemon/core.h"

#include <string.h>

int dais_token(const DaisSettings *settings)
{
    char **words = settings->files;
    const char *path = settings->tokens, *verb = words ? words[0] : "";
    const guint count = words ? g_strv_length(words) : 0;
    g_autoptr(GError) error = NULL;
    if (!path)
        return dais_complain(DAIS_EXIT_USAGE, "name the token file with --tokens");
    if (count == 3 && strcmp(verb, "add") == 0) {
        if (!dais_role_named(words[2]))
            return dais_complain(DAIS_EXIT_USAGE, "\"%s\" is not a role; use read, write or admin",
                                 words[2]);
        g_autofree char *secret =
            dais_tokens_add(path, words[1], dais_role_named(words[2]), &error);
        if (secret)
            puts(secret);
    } else if (count == 2 && strcmp(verb, "remove") == 0) {
        dais_tokens_remove(path, words[1], &error);
    } else if (count == 1 && strcmp(verb, "list") == 0) {
        dais_tokens_list(path, stdout, &error);
    } else {
        return dais_complain(DAIS_EXIT_USAGE, "token takes add NAME ROLE, remove NAME or list");
    }
    return error ? dais_complain(DAIS_EXIT_FAILED, "%s", error->message) : DAIS_EXIT_DONE;
}
