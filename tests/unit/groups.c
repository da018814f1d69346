/* Groups, with the clock in the test's hands. */
#include "groups/group.h"
#include "unit.h"

static void ignore(void *data) {}

typedef struct {
    GString *text;
    size_t room;
} Sink;

static size_t describe(const DaisReading *readings, size_t count, void *data)
{
    Sink *sink = data;
    const size_t taken = MIN(count, sink->room);
    for (size_t i = 0; i < taken; i++) {
        g_string_append_printf(sink->text, "%u=", readings[i].client_handle);
        dais_value_format(readings[i].sample.value, sink->text);
        g_string_append(sink->text,
                        readings[i].sample.quality == DAIS_QUALITY_CONFIG_ERROR ? "(gone) " : " ");
    }
    sink->room -= taken;
    return taken;
}

#define EXPECT_UPDATE(group, ms, most, expected)                                                   \
    do {                                                                                           \
        g_autoptr(GString) text = g_string_new(NULL);                                              \
        dais_group_collect(group, (ms)*DAIS_MILLISECOND, describe, &(Sink){text, most});           \
        g_assert_cmpstr(text->str, ==, expected);                                                  \
    } while (false)

static DaisGroup *group_of_three(DaisHub *hub, uint32_t rate)
{
    DaisModel *model = dais_hub_model(hub);
    unit_import(model, "tags.csv", "path,value\na,1\nb,2\nc,3\n");
    DaisGroup *group = dais_group_new(hub, &(DaisGroupState){rate, true}, ignore, NULL);
    DaisEntry entries[] = {{0, unit_item(model, "/plant/a/value"), 0, 0, true},
                           {0, unit_item(model, "/plant/b/value"), 1, 0, true},
                           {0, unit_item(model, "/plant/c/value"), 2, 0, true}};
    dais_group_add(group, entries, 3, false);
    dais_group_set_connected(group, true);
    return group;
}

static void set(DaisModel *model, const char *pathname, double value)
{
    unit_write(model, pathname, dais_sample_good(dais_value_double(value), 1));
}

TEST(group, keeps_its_rate_between_updates_but_not_within_one)
{
    g_autoptr(DaisModel) model = unit_model();
    g_autoptr(DaisHub) hub = dais_hub_new(model);
    g_autoptr(DaisGroup) group = group_of_three(hub, 1000);
    uint32_t waiting = 0;
    EXPECT_UPDATE(group, 5000, 2, "0=1 1=2 ");
    set(model, "/plant/a/value", 10);
    EXPECT_UPDATE(group, 5001, 9, "2=3 ");
    set(model, "/plant/a/value", 11);
    g_assert_cmpint(dais_group_due(group, &waiting), ==, 6001 * DAIS_MILLISECOND);
    EXPECT_UPDATE(group, 6000, 9, "");
    EXPECT_UPDATE(group, 6001, 9, "0=11 ");
    g_assert_cmpint(dais_group_due(group, &waiting), ==, DAIS_NEVER);

    /* An update with nothing in it does not use up the interval. */
    set(model, "/plant/a/value", 11);
    EXPECT_UPDATE(group, 9000, 9, "");
    set(model, "/plant/b/value", 20);
    EXPECT_UPDATE(group, 9001, 9, "1=20 ");
}

TEST(group, entry_of_a_deleted_item_turns_bad_and_no_other_takes_its_place)
{
    g_autoptr(DaisModel) model = unit_model();
    g_autoptr(DaisHub) hub = dais_hub_new(model);
    g_autoptr(DaisGroup) group = group_of_three(hub, 0);
    EXPECT_UPDATE(group, 0, 9, "0=1 1=2 2=3 ");
    unit_remove(model, "b");
    EXPECT_UPDATE(group, 1, 9, "1=0(gone) ");
    for (int i = 0; i < 4; i++) {
        g_autofree char *list = g_strdup_printf("path,value\nother%d,99\n", i);
        unit_import(model, "tags.csv", list);
    }
    EXPECT_UPDATE(group, 2, 9, "");

    g_autoptr(GArray) handles = dais_group_active_handles(group);
    DaisWrite write = {.sample = dais_sample_good(dais_value_double(5), 1)};
    dais_group_aim(group, &g_array_index(handles, DaisHandle, 1), 0, &write, 1);
    dais_model_write(model, &write, 1, "test", DAIS_DURABLE, NULL);
    g_assert_cmpint(write.fault, ==, DAIS_FAULT_UNKNOWN_ITEM);
    unit_import(model, "tags.csv", "path,value\nb,7\n");
    EXPECT_UPDATE(group, 3, 9, "1=7 ");
}
