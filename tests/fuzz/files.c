/* Importing. The input is one file, or several that are parted by form feeds and imported in
 * turn. The two targets differ only in their seeds. */
#include "fuzz.h"
#include "plant.h"

#include <string.h>

static void import_each(char *text, size_t size)
{
    g_auto(FuzzPlant) plant = fuzz_plant_new();
    bool any = false;
    for (int count = 0; text && count < 3; count++) {
        g_autoptr(GError) error = NULL;
        size_t length = 0;
        const char *file = fuzz_split(&text, &size, '\f', &length);
        if (fuzz_import(&plant, file, length, &error)) {
            /* A file that changes or removes an ISA-95 object may need it to be there. */
            if (!fuzz_import(&plant, file, length, &error) && error->code != DAIS_ERROR_NOT_FOUND)
                g_error("the second import failed: %s", error->message);
            any = true;
        } else if (!g_str_has_prefix(error->message, "file:") ||
                   !g_ascii_isdigit(error->message[strlen("file:")]) ||
                   !g_utf8_validate(error->message, -1, NULL)) {
            g_error("this is not text that names a file and a line: %s", error->message);
        }
    }
    if (any)
        fuzz_check_exports(&plant);
}

/* Tag lists, series and cross-references, in any encoding. */
FUZZ(csv)
{
    import_each(text, size);
}

/* Model JSON, CIM, CIR XML and B2MML. */
FUZZ(model)
{
    import_each(text, size);
}
