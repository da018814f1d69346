/* The model and its store, against a plain reference. */
#include "model/view.h"
#include "store/format.h"
#include "store/store.h"
#include "unit.h"

#include <string.h>

#define NODES 120

/* Node i has the elementId "n<i>". */
typedef struct {
    bool alive;
    int parent, name; /* Parent -1 is /plant. */
    double value;
    char label[64];
} Expected;

static DaisId id_of(int i)
{
    g_autofree char *key = g_strdup_printf("n%d", i);
    return i < 0 ? dais_folder_id("/plant") : dais_object_id(key);
}

static bool is_within(const Expected *all, int node, int ancestor)
{
    while (node >= 0 && node != ancestor)
        node = all[node].parent;
    return node == ancestor;
}

static void put(DaisChange *change, Expected *all, int i, int parent, int name)
{
    g_autofree char *key = g_strdup_printf("n%d", i), *text = g_strdup_printf("name%d", name);
    const DaisNodeSpec spec = {
        id_of(i),         id_of(parent), dais_builtin_id(DAIS_BUILTIN_ANALOG),
        DAIS_KIND_OBJECT, .key = key,    .name = text};
    dais_change_put_item(
        change, dais_change_put(change, &spec),
        dais_change_put_property(change, spec.type, "value", DAIS_TYPE_DOUBLE, NULL, NULL),
        DAIS_ITEM_INITIAL, DAIS_ACCESS_READ_WRITE, dais_sample_good(dais_value_double(i), 1), NULL);
    if (!all[i].alive || all[i].parent != parent || all[i].name != name)
        all[i].label[0] = '\0';
    all[i].value = all[i].alive ? all[i].value : i;
    all[i].alive = true;
    all[i].parent = parent;
    all[i].name = name;
}

static void change_at_random(DaisModel *model, Expected *all, GRand *random)
{
    DaisChange *change = dais_change_new();
    const bool removing = g_rand_int_range(random, 0, 4) == 0;
    for (int n = g_rand_int_range(random, 1, g_rand_boolean(random) ? 4 : 60); n > 0; n--) {
        const int i = g_rand_int_range(random, 0, NODES);
        const int parent = g_rand_boolean(random) ? -1 : g_rand_int_range(random, 0, NODES);
        if (removing) {
            dais_change_remove(change, id_of(i));
            for (int j = 0; j < NODES && all[i].alive; j++)
                all[j].alive &= j == i || !is_within(all, j, i);
            all[i].alive = false;
        } else if (!dais_change_find(change, id_of(i)) &&
                   (parent < 0 || (all[parent].alive && !is_within(all, parent, i)))) {
            put(change, all, i, parent, g_rand_int_range(random, 0, 25));
        }
    }
    unit_commit(model, change);
    for (int j = 0; j < NODES; j++)
        all[j].parent = all[j].alive ? all[j].parent : -1;
}

static void check_node(DaisModel *model, Expected *all, int i)
{
    const DaisView view = dais_view_default(model);
    const DaisNode node = dais_model_find(model, id_of(i));
    uint32_t children = 0;
    for (int j = 0; j < NODES; j++)
        children += all[j].alive && all[j].parent == i;
    const DaisNodes listed = dais_node_children(model, node);
    g_assert_cmpuint(listed.count, ==, children);
    for (uint32_t c = 0; c < listed.count; c++) {
        g_assert_true(dais_node_is_alive(model, listed.at[c]) &&
                      dais_node_parent(model, listed.at[c]) == node);
        if (c > 0)
            g_assert_cmpstr(dais_node_label(model, listed.at[c - 1]), <,
                            dais_node_label(model, listed.at[c]));
    }
    g_autoptr(GString) path = g_string_new(NULL);
    g_assert_cmpuint(dais_view_resolve(&view, dais_view_pathname(&view, node, true, path)), ==,
                     node);
    if (i < 0)
        return;
    if (!*all[i].label)
        g_strlcpy(all[i].label, dais_node_label(model, node), sizeof all[i].label);
    g_assert_cmpstr(dais_node_label(model, node), ==, all[i].label); /* It never shifts. */
    g_assert_cmpfloat(
        dais_item_sample(model, dais_node_item_named(model, node, "value", 5)).value.as.real, ==,
        all[i].value);
}

static DaisStore *reopen(DaisModel **model, DaisStore *store, const char *path)
{
    g_clear_pointer(&store, dais_store_close);
    g_clear_pointer(model, dais_model_free);
    *model = dais_model_new();
    GError *error = NULL;
    store = dais_store_open(path, *model, &error);
    g_assert_no_error(error);
    return store;
}

TEST(model, follows_a_reference_through_changes_and_restarts)
{
    g_autofree char *path = unit_scratch("store.db");
    g_autoptr(DaisModel) model = NULL;
    g_autoptr(DaisStore) store = reopen(&model, NULL, path);
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    Expected all[NODES] = {0};
    for (int j = 0; j < NODES; j++)
        all[j].parent = -1;
    for (int round = 1; round <= 300; round++) {
        change_at_random(model, all, random);
        const int i = g_rand_int_range(random, 0, NODES);
        if (all[i].alive) {
            all[i].value = 1000 + round;
            DaisWrite write = {
                dais_node_item_named(model, dais_model_find(model, id_of(i)), "value", 5),
                DAIS_FAULT_NONE,
                dais_sample_good(dais_value_double(all[i].value), (DaisTime)round)};
            g_assert_true(dais_model_write(model, &write, 1, NULL,
                                           round % 2 ? DAIS_RELAXED : DAIS_DURABLE, NULL));
        }
        if (round % 25 == 0)
            store = reopen(&model, store, path);
        for (int j = -1; j < NODES; j++) {
            if (j < 0 || all[j].alive)
                check_node(model, all, j);
            else
                g_assert_cmpuint(dais_model_find(model, id_of(j)), ==, 0);
        }
    }
    g_assert_cmpuint(dais_model_node_end(model), <, 3 * NODES); /* Numbers are used again. */
    g_assert_true(dais_store_check(store, NULL));
}

TEST(model, refuses_a_change_whole)
{
    g_autoptr(DaisModel) model = unit_model();
    Expected all[NODES] = {0};
    const int loops[][2] = {{1, 1}, {2, 1}, {-1, 9}}; /* The parents of nodes 1 and 2. */
    for (size_t i = 0; i < G_N_ELEMENTS(loops); i++) {
        g_autoptr(DaisChange) change = dais_change_new();
        g_autoptr(GError) error = NULL;
        put(change, all, 0, -1, 0);
        put(change, all, 1, loops[i][0], 0);
        put(change, all, 2, loops[i][1], 0);
        g_assert_false(dais_model_commit(model, change, &error));
        g_assert_cmpuint(dais_node_children(model, model->plant).count, ==, 0);
    }
}

TEST(model, keeps_removed_nodes_for_a_pin)
{
    g_autoptr(DaisModel) model = unit_model();
    unit_import(model, "tags.csv", "path,value\na/b,1\n");
    const DaisItem item = unit_item(model, "/plant/a/b/value");
    DaisPin *pin = dais_pin_new(model);
    unit_remove(model, "a");
    unit_import(model, "tags.csv", "path\nc\n");
    unit_import(model, "tags.csv", "path\nd\n");
    const DaisView view = dais_view_default(model);
    g_autoptr(GString) path = g_string_new(NULL);
    g_assert_cmpstr(dais_view_item_pathname(&view, item, path), ==, "/plant/a/b/value");
    g_assert_cmphex(dais_item_sample(model, item).quality, ==, DAIS_QUALITY_CONFIG_ERROR);
    dais_pin_free(pin);
    unit_import(model, "tags.csv", "path\ne\n");
    unit_import(model, "tags.csv", "path\nf\n");
    g_assert_cmpuint(unit_item(model, "/plant/f/value"), ==, item);
}

static char *history_of(DaisModel *model, DaisStore *store, const char *pathname, guint limit)
{
    g_autoptr(GArray) samples = dais_samples_new();
    g_autoptr(GPtrArray) tracks = g_ptr_array_new();
    const DaisItem item = unit_item(model, pathname);
    g_ptr_array_add(tracks, samples);
    g_assert_true(
        dais_store_history(store, &(DaisHistoryQuery){0, UINT64_MAX, limit}, &item, tracks, NULL));
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < samples->len; i++) {
        dais_value_format(g_array_index(samples, DaisSample, i).value, text);
        g_string_append_c(text, ' ');
    }
    return g_string_free(text, false);
}

TEST(store, keeps_history_in_order_of_time)
{
    static const char series[] =
        "time,x,word\n2020-01-01 00:00:02,2,b\n2020-01-01 00:00:01,1,a\n2020-01-01 00:00:03,,c\n";
    g_autofree char *path = unit_scratch("store.db");
    g_autoptr(DaisModel) model = NULL;
    g_autoptr(DaisStore) store = reopen(&model, NULL, path);
    unit_import(model, "s.csv", series);
    unit_import(model, "s.csv", series);
    unit_write(model, "/plant/s/x/value", dais_sample_good(dais_value_double(9), dais_time_now()));
    unit_write(model, "/plant/s/x/value", dais_sample_good(dais_value_double(0), 1));
    unit_import(model, "s.csv", "time,x\n2020-01-01 00:00:02,2.5\n");
    store = reopen(&model, store, path);

    g_autofree char *all = history_of(model, store, "/plant/s/x/value", 100);
    g_autofree char *oldest = history_of(model, store, "/plant/s/word/value", 2);
    g_assert_cmpstr(all, ==, "0 1 2.5 9 ");
    g_assert_cmpstr(oldest, ==, "a b ");
    unit_remove(model, "s");
    unit_import(model, "tags.csv", "path\ns/x\n");
    g_autofree char *fresh = history_of(model, store, "/plant/s/x/value", 100);
    g_assert_cmpstr(fresh, ==, "");
}

static bool fill_new_table(DaisDb *db, GError **error)
{
    return dais_db_script(db, "INSERT INTO later SELECT count(*) FROM node", error);
}

TEST(store, migrates_whole_or_not_at_all)
{
    g_autofree char *path = unit_scratch("store.db");
    g_autoptr(DaisModel) model = NULL;
    dais_store_close(reopen(&model, NULL, path));
    DaisMigration steps[16];
    memcpy(steps, DAIS_MIGRATIONS, (size_t)DAIS_STORE_FORMAT * sizeof *steps);
    steps[DAIS_STORE_FORMAT] = (DaisMigration){"CREATE TABLE later (n)", fill_new_table};
    steps[DAIS_STORE_FORMAT + 1] = (DaisMigration){"not SQL", NULL};

    g_autoptr(DaisDb) db = dais_db_open(path, SQLITE_OPEN_READWRITE, NULL);
    int format = 0;
    int64_t count = 0;
    g_assert_false(dais_format_migrate(db, steps, DAIS_STORE_FORMAT + 2, NULL));
    g_assert_true(dais_format_read(db, &format, NULL) && format == DAIS_STORE_FORMAT);
    g_assert_true(dais_format_migrate(db, steps, DAIS_STORE_FORMAT + 1, NULL));
    g_assert_true(dais_db_integer(db, "SELECT n FROM later", &count, NULL) && count > 0);

    g_autoptr(GError) error = NULL;
    g_assert_false(dais_format_migrate(db, DAIS_MIGRATIONS, DAIS_STORE_FORMAT, &error));
    g_assert_nonnull(strstr(error->message, "from a newer daisd"));
}
