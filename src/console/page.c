/* Serving the page's own files. They say nothing of the plant, so anyone may have them. */
#include "console/assets.h"
#include "console/internal.h"

/* Nothing inline, nothing from elsewhere, no frame around it, and no string taken as markup. */
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "            \
    "require-trusted-types-for 'script'; trusted-types 'none'"

static const struct {
    const char *suffix, *type;
} TYPES[] = {
    {".html", "text/html; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".svg", "image/svg+xml"},
};

static const char *path_of(const DaisAsset *asset)
{
    return strcmp(asset->name, "index.html") == 0 ? "" : asset->name;
}

static bool serve(DaisRequest *request, GError **error)
{
    const DaisAsset *asset = DAIS_ASSETS;
    while (strcmp(path_of(asset), request->path) != 0)
        asset++;
    for (size_t i = 0; i < G_N_ELEMENTS(TYPES); i++)
        if (g_str_has_suffix(asset->name, TYPES[i].suffix))
            request->type = TYPES[i].type;
    request->policy = POLICY;
    g_string_append_len(request->out, (const char *)asset->bytes, (gssize)asset->size);
    return true;
}

DaisRoute *dais_console_page_routes(void)
{
    GArray *routes = g_array_new(true, false, sizeof(DaisRoute));
    for (const DaisAsset *asset = DAIS_ASSETS; asset->name; asset++) {
        const DaisRoute route = {"GET", path_of(asset), DAIS_ROLE_NONE, false, serve};
        g_array_append_val(routes, route);
    }
    return (DaisRoute *)g_array_free(routes, false);
}
