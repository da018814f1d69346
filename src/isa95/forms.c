#include "isa95/forms.h"

#include <pthread.h>
#include <string.h>

static const char *const RESOURCES[] = {"Personnel", "Equipment", "PhysicalAsset", "Material"};

/* Made once, and never changed afterwards. */
static GHashTable *forms[DAIS_N_VERSIONS];
static GStringChunk *names;

static const char *resource_of(const char *element)
{
    for (size_t i = 0; i < G_N_ELEMENTS(RESOURCES); i++)
        if (g_str_has_prefix(element, RESOURCES[i]))
            return RESOURCES[i];
    return NULL;
}

static const DaisLayout *layout_of(DaisVersion version, const char *element)
{
    const bool older = *element == '+';
    const char *resource = resource_of(element + older);
    g_autofree char *general =
        resource ? g_strconcat(older ? "+@" : "@", element + older + strlen(resource), NULL) : NULL;
    for (const DaisLayout *layout = DAIS_LAYOUTS; layout->elements; layout++)
        if (dais_version_in(version, layout->versions) &&
            (dais_words_have(layout->elements, element) ||
             (general && dais_words_have(layout->elements, general)) ||
             (*layout->elements == '*' && g_str_has_suffix(element, layout->elements + 1))))
            return layout;
    return NULL;
}

static const char *without_child(const char *spelling)
{
    const size_t cut = g_str_has_suffix(spelling, "Child") ? strlen("Child") : 0;
    g_autofree char *stem = g_strndup(spelling, strlen(spelling) - cut);
    return g_string_chunk_insert_const(names, stem);
}

static const char *name_of(DaisVersion version, const char *spelling)
{
    const char *stem = without_child(spelling);
    if (version == DAIS_V0401 && g_str_equal(stem, "Location"))
        return "HierarchyScope";
    for (const DaisSynonyms *row = DAIS_SYNONYMS; row->name; row++)
        if (dais_words_have(row->spellings, stem))
            return row->name;
    return stem;
}

static const char *codes_of(DaisVersion version, const char *element)
{
    for (const DaisLayout *row = DAIS_CODES; row->elements; row++)
        if (dais_version_in(version, row->versions) && dais_words_have(row->elements, element))
            return row->children;
    return NULL;
}

/* Cuts `word` at `mark`, and returns what followed it, or NULL. */
static char *cut(char *word, char mark)
{
    char *rest = strchr(word, mark);
    if (rest)
        *rest++ = '\0';
    return rest;
}

/* NOLINTNEXTLINE(misc-no-recursion): each element's form is made once. */
static const DaisForm *form_of(DaisVersion version, const char *element)
{
    DaisForm *form = NULL;
    if (g_hash_table_lookup_extended(forms[version], element, NULL, (gpointer *)&form))
        return form;
    const DaisLayout *layout = layout_of(version, element);
    form = layout ? g_new(DaisForm, 1) : NULL;
    g_hash_table_insert(forms[version], (gpointer)element, form);
    if (!form)
        return NULL;
    *form = (DaisForm){g_array_new(false, false, sizeof(DaisSlot)),
                       g_hash_table_new(g_str_hash, g_str_equal)};

    g_autoptr(GString) children = g_string_new(layout->children);
    const char *own = element + (*element == '+');
    const char *resource = resource_of(own) ? resource_of(own) : "Material";
    g_string_replace(children, "$", own, 0);
    g_string_replace(children, "@", resource, 0);
    g_string_replace(children, "PersonnelID", "PersonID", 0);
    g_string_replace(children, "PersonnelPropertyID", "PersonPropertyID", 0);
    g_auto(GStrv) words = g_strsplit(children->str, " ", -1);
    for (char **word = words; *word; word++) {
        const char *filler = cut(*word, '='), *versions = cut(*word, ':'), *like = cut(*word, '/');
        if (!**word || (versions && !dais_version_in(version, versions)))
            continue;
        const char *spelling = *word + (**word == '+');
        const DaisSlot slot = {name_of(version, spelling),
                               g_string_chunk_insert_const(names, spelling),
                               filler ? g_string_chunk_insert_const(names, filler) : NULL,
                               form_of(version, without_child(like ? like : *word)),
                               codes_of(version, like ? like : *word)};
        g_array_append_val(form->slots, slot);
        gpointer number = GUINT_TO_POINTER(form->slots->len);
        g_hash_table_insert(form->index, (gpointer)slot.spelling, number);
        if (!g_hash_table_contains(form->index, slot.name))
            g_hash_table_insert(form->index, (gpointer)slot.name, number);
    }
    return form;
}

static void make_forms(void)
{
    names = g_string_chunk_new(4096);
    for (DaisVersion version = 0; version < DAIS_N_VERSIONS; version++) {
        forms[version] = g_hash_table_new(g_str_hash, g_str_equal);
        form_of(version, "DataArea");
    }
}

const DaisForm *dais_form_of_data(DaisVersion version)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_forms);
    return g_hash_table_lookup(forms[version], "DataArea");
}

const DaisSlot *dais_form_slot(const DaisForm *form, const char *name)
{
    const guint number = form ? GPOINTER_TO_UINT(g_hash_table_lookup(form->index, name)) : 0;
    return number ? &g_array_index(form->slots, DaisSlot, number - 1) : NULL;
}
