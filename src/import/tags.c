/* The tag list: one tag a row. */
#include "import/numbers.h"
#include "import/table.h"

#include <string.h>

typedef enum { NAME, PARENT, TYPE, ACCESS, VALUE, N_ROLES } Role;

/* Where a file has several headers for one role, the first here wins, and the
 * others are ordinary columns. */
static const struct {
    const char *header;
    Role role;
} ROLES[] = {
    {"path", NAME},     {"tag", NAME},  {"tagname", NAME},  {"name", NAME},     {"device", PARENT},
    {"folder", PARENT}, {"type", TYPE}, {"datatype", TYPE}, {"access", ACCESS}, {"value", VALUE},
};

/* A standard property also answers to its own label. */
static const struct {
    const char *header;
    DaisStandard property;
} STANDARDS[] = {
    {"unit", DAIS_STANDARD_UNIT},
    {"units", DAIS_STANDARD_UNIT},
    {"min", DAIS_STANDARD_MIN},
    {"max", DAIS_STANDARD_MAX},
    {"hihi", DAIS_STANDARD_HIHI},
    {"hi", DAIS_STANDARD_HI},
    {"lo", DAIS_STANDARD_LO},
    {"lolo", DAIS_STANDARD_LOLO},
    {"hysteresis", DAIS_STANDARD_DEADBAND},
};

/* Each is a list of words, with a space at both ends. */
typedef struct {
    const char *words;
    int meaning;
} Words;

static const Words TYPES[] = {
    {"  double float real lreal analog number decimal float32 float64 ", DAIS_TYPE_DOUBLE},
    {" int integer discrete short long dint sint int8 int16 int32 byte word uint8 uint16 ",
     DAIS_TYPE_INT},
    {" unsigned uint udint dword uint32 ", DAIS_TYPE_UNSIGNED},
    {" lint int64 ", DAIS_TYPE_INT64},
    {" ulint uint64 ", DAIS_TYPE_UINT64},
    {" bool boolean bit digital ", DAIS_TYPE_BOOLEAN},
    {" string text str ", DAIS_TYPE_STRING},
    {NULL, 0},
};

static const Words RIGHTS[] = {
    {"  readwrite rw readandwrite readandwriteable ", DAIS_ACCESS_READ_WRITE},
    {" read r ro readonly readable ", DAIS_ACCESS_READ},
    {" write w wo writeonly writeable writable ", DAIS_ACCESS_WRITE},
    {NULL, 0},
};

typedef struct {
    DaisTable *table;
    DaisPlace top;
    int column[N_ROLES];
    DaisStandard *standard; /* By column; DAIS_N_STANDARD for a plain text item. */
    bool *is_item;
    GHashTable *rows; /* A checksum of each tag's row, by its entry. */
    unsigned repeats, unnamed_line;
    const DaisNodeChange *last;
} Reader;

static DaisStandard standard_named(const char *header)
{
    for (size_t i = 0; i < G_N_ELEMENTS(STANDARDS); i++)
        if (dais_header_is(header, STANDARDS[i].header))
            return STANDARDS[i].property;
    DaisStandard property = 0;
    while (property < DAIS_N_STANDARD && !dais_header_is(header, dais_standard(property).label))
        property++;
    return property;
}

unsigned dais_tags_score(const DaisRow *row)
{
    unsigned known = 0;
    bool named = false;
    for (unsigned column = 0; column < row->count; column++) {
        known += standard_named(row->cells[column]) < DAIS_N_STANDARD;
        for (size_t i = 0; i < G_N_ELEMENTS(ROLES); i++) {
            const bool match = dais_header_is(row->cells[column], ROLES[i].header);
            known += match;
            named |= match && ROLES[i].role == NAME;
        }
    }
    return named ? known : 0;
}

/* The meaning of a cell, whatever its case and punctuation; or 0. */
static int look_up(const Words *list, const char *cell)
{
    char word[24] = " ";
    size_t length = 1;
    for (; *cell && length < sizeof word - 2; cell++)
        if (!strchr(" _-/", *cell))
            word[length++] = g_ascii_tolower(*cell);
    word[length] = ' ';
    while (list->words && (*cell || !strstr(list->words, word)))
        list++;
    return list->meaning;
}

static bool read_header(Reader *reader, GError **error)
{
    DaisTable *table = reader->table;
    for (Role role = 0; role < N_ROLES; role++)
        reader->column[role] = -1;
    for (int column = 0; column < (int)table->columns; column++) {
        const char *header = table->header[column];
        reader->is_item[column] = *header != '\0';
        reader->standard[column] = standard_named(header);
        const bool standard = reader->standard[column] < DAIS_N_STANDARD;
        table->numeric[column] =
            standard && dais_type_is_number(dais_standard(reader->standard[column]).type);
        for (int other = 0; *header && other < column; other++)
            if (g_ascii_strcasecmp(header, table->header[other]) == 0 ||
                (standard && reader->standard[other] == reader->standard[column]))
                return dais_fail_at(error, table->header_line, "the header has \"%s\" twice",
                                    header);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(ROLES); i++) {
        for (int column = 0; column < (int)table->columns; column++) {
            if (reader->column[ROLES[i].role] < 0 &&
                dais_header_is(table->header[column], ROLES[i].header)) {
                reader->column[ROLES[i].role] = column;
                reader->is_item[column] = false;
                table->numeric[column] = ROLES[i].role == VALUE;
            }
        }
    }
    return true;
}

/* Makes the folders above a row's tag, and returns the tag's own name, or NULL. */
static char *descend(Reader *reader, const DaisRow *row, DaisPlace *parent)
{
    const char *folder = dais_cell(row, reader->column[PARENT]);
    const char *own = dais_cell(row, reader->column[NAME]);
    g_autofree char *path = *folder ? g_strconcat(folder, "/", own, NULL) : g_strdup(own);
    char *rest = path + (g_str_has_prefix(path, "/plant/") ? strlen("/plant/") : 0), *name = NULL;
    *parent = reader->top;
    if (!own[strspn(own, "/ ")])
        return NULL;
    for (const char *segment; (segment = strsep(&rest, "/"));) {
        g_autofree char *next = dais_plant_name(segment);
        if (!*next)
            continue;
        if (name)
            *parent = dais_plant_folder(reader->table->import, *parent, name);
        g_free(name);
        name = g_steal_pointer(&next);
    }
    return name;
}

static bool put_value(Reader *reader, const DaisRow *row, DaisNodeChange *tag, DaisType type,
                      DaisAccess access, GError **error)
{
    DaisChange *change = reader->table->import->change;
    const char *text = dais_cell(row, reader->column[VALUE]);
    DaisSample sample = dais_sample_no_data(type);
    if (type == DAIS_TYPE_STRING ? *text != '\0' : !dais_number_is_missing(text)) {
        sample = dais_sample_good(sample.value, dais_change_time(change));
        if (!dais_table_value(reader->table, row, reader->column[VALUE], type, &sample.value,
                              error))
            return false;
    }
    dais_change_put_item(
        change, tag, dais_change_put_property(change, tag->spec.type, "value", type, NULL, NULL),
        DAIS_ITEM_INITIAL, access, sample, NULL);
    return true;
}

static bool put_column(Reader *reader, const DaisRow *row, int column, DaisNodeChange *tag,
                       GError **error)
{
    DaisTable *table = reader->table;
    DaisChange *change = table->import->change;
    const char *text = dais_cell(row, column);
    const bool standard = reader->standard[column] < DAIS_N_STANDARD;
    DaisProperty property = standard ? dais_standard(reader->standard[column])
                                     : (DaisProperty){.label = table->header[column]};
    if (table->numeric[column] ? dais_number_is_missing(text) : !*text) {
        if (dais_model_find(table->import->model, tag->spec.id) ||
            dais_change_find_item(change, tag, property.label))
            dais_change_remove_item(change, tag, dais_change_keep(change, property.label));
        return true;
    }
    if (!standard)
        property = dais_change_put_property(change, tag->spec.type, property.label,
                                            DAIS_TYPE_STRING, NULL, NULL);
    DaisValue value;
    if (!dais_table_value(table, row, column, property.type, &value, error))
        return false;
    dais_change_put_constant(change, tag, property, value);
    return true;
}

static bool check_range(const DaisChange *change, const DaisNodeChange *tag, GError **error)
{
    const DaisItemChange *least = dais_change_find_item(change, tag, "minValue");
    const DaisItemChange *most = dais_change_find_item(change, tag, "maxValue");
    if (!least || !most || least->action == DAIS_ITEM_REMOVE || most->action == DAIS_ITEM_REMOVE ||
        least->sample.value.as.real <= most->sample.value.as.real)
        return true;
    return dais_fail_at(error, tag->line, "min %g is above max %g", least->sample.value.as.real,
                        most->sample.value.as.real);
}

static gpointer checksum(const DaisRow *row)
{
    uint64_t sum = 14695981039346656037U;
    for (unsigned i = 0; i < row->count; i++)
        for (const char *c = row->cells[i]; sum = (sum ^ (unsigned char)*c) * 1099511628211U, *c;)
            c++;
    return GSIZE_TO_POINTER(sum | 1);
}

/* A column that the file lacks leaves an existing tag as it is. */
static bool read_kind(Reader *reader, const DaisRow *row, DaisId id, DaisType *type,
                      DaisAccess *access, GError **error)
{
    const char *type_cell = dais_cell(row, reader->column[TYPE]);
    const char *access_cell = dais_cell(row, reader->column[ACCESS]);
    *type = dais_plant_tag_type(reader->table->import, id, access);
    if (!*type || reader->column[ACCESS] >= 0)
        *access = look_up(RIGHTS, access_cell);
    if (!*type || reader->column[TYPE] >= 0)
        *type = look_up(TYPES, type_cell);
    if (!*type)
        return dais_fail_at(error, row->line,
                            "type \"%s\" is not known; use double, int, boolean or text",
                            type_cell);
    return *access ||
           dais_fail_at(error, row->line,
                        "access \"%s\" is not known; use read, write or read-write", access_cell);
}

static bool read_row(const DaisRow *row, void *data, GError **error)
{
    Reader *reader = data;
    DaisTable *table = reader->table;
    DaisImport *import = table->import;
    dais_import_at(import, row->line);
    DaisPlace parent;
    g_autofree char *name = descend(reader, row, &parent);
    if (!name)
        return dais_fail_at(error, row->line, "the row has nothing in its %s column",
                            table->header[reader->column[NAME]]);

    g_autofree char *path = dais_plant_path(parent, name);
    const DaisId id = dais_object_id(path);
    const DaisNodeChange *earlier = dais_change_find(import->change, id);
    gpointer earlier_sum = g_hash_table_lookup(reader->rows, earlier);
    if (earlier_sum) {
        reader->repeats++;
        return earlier_sum == checksum(row) ||
               dais_fail_at(error, row->line,
                            "the tag \"%s\" is already on line %u, with other cells", path,
                            earlier->line);
    }

    DaisType type;
    DaisAccess access;
    if (!read_kind(reader, row, id, &type, &access, error))
        return false;
    DaisNodeChange *tag = dais_plant_tag(import, parent, name, id, type, row->line, error);
    if (!tag || !put_value(reader, row, tag, type, access, error))
        return false;
    g_hash_table_insert(reader->rows, tag, checksum(row));
    reader->last = tag;
    for (int column = 0; column < (int)table->columns; column++) {
        if (reader->is_item[column] && !put_column(reader, row, column, tag, error))
            return false;
        if (!*table->header[column] && *dais_cell(row, column) && !reader->unnamed_line)
            reader->unnamed_line = row->line;
    }
    return check_range(import->change, tag, error);
}

bool dais_read_tags(DaisTable *table, GError **error)
{
    g_autofree DaisStandard *standard = g_new(DaisStandard, table->columns);
    g_autofree bool *is_item = g_new(bool, table->columns);
    g_autoptr(GHashTable) rows = g_hash_table_new(NULL, NULL);
    Reader reader = {table, dais_plant_top(table->import), .standard = standard, .is_item = is_item,
                     .rows = rows};
    if (!read_header(&reader, error) || !dais_table_each(table, read_row, &reader, error))
        return false;
    if (reader.unnamed_line)
        dais_import_warn(table->import, reader.unnamed_line,
                         "a column that has no header is left out");
    if (reader.last && dais_cell_says_total(reader.last->spec.name))
        dais_import_warn(table->import, reader.last->line,
                         "the last row, \"%s\", is imported as a tag", reader.last->spec.name);
    if (reader.repeats)
        dais_import_warn(table->import, 0, "%u rows repeat an earlier one", reader.repeats);
    dais_import_summarize(table->import, "%u tags", g_hash_table_size(rows));
    return true;
}
