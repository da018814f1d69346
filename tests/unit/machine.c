/* The state machine of an alarm: every state against every input. */
#include "alarms/machine.h"
#include "unit.h"

#include <string.h>

/* A state is a letter, and the number of the active condition: N normal, C cleared but
 * unacknowledged, U active and unacknowledged, A active and acknowledged, D disabled.
 * Condition 1 is more severe than 2. After each new state come its changes: a active,
 * k acknowledged, e enabled, q quality, s severity, c condition, m message. */
enum { NONE, SEVERE, MILD, BAD, ACK, OLD_TIME, OLD_COOKIE, ENABLE, DISABLE, N_INPUTS };

typedef struct {
    const char *state, *after[N_INPUTS];
} Row;

/* clang-format off */
static const Row WITH_ACK[] = {
    /*      NONE    SEVERE     MILD      BAD     ACK     OLD_TIME OLD_COOKIE ENABLE DISABLE */
    {"N",  {"N",    "U1 ak",   "U2 ak",  "N q",  "N",    "N",     "N",       "N",   "D e"}},
    {"C",  {"C",    "U1 a",    "U2 a",   "C q",  "N k",  "C",     "C",       "C",   "D ke"}},
    {"U1", {"C a",  "U1",      "U2 scm", "U1 q", "A1 k", "U1",    "U1",      "U1",  "D ake"}},
    {"U2", {"C a",  "U1 scm",  "U2",     "U2 q", "A2 k", "U2",    "U2",      "U2",  "D ake"}},
    {"A1", {"N a",  "A1",      "A2 scm", "A1 q", "A1",   "A1",    "A1",      "A1",  "D ae"}},
    {"A2", {"N a",  "U1 kscm", "A2",     "A2 q", "A2",   "A2",    "A2",      "A2",  "D ae"}},
    {"D",  {"D",    "D",       "D",      "D",    "D",    "D",     "D",       "N e", "D"}},
};

static const Row WITHOUT_ACK[] = {
    {"N",  {"N",    "A1 a",    "A2 a",   "N q",  "N",    "N",     "N",       "N",   "D e"}},
    {"A1", {"N a",  "A1",      "A2 scm", "A1 q", "A1",   "A1",    "A1",      "A1",  "D ae"}},
    {"A2", {"N a",  "A1 scm",  "A2",     "A2 q", "A2",   "A2",    "A2",      "A2",  "D ae"}},
    {"D",  {"D",    "D",       "D",      "D",    "D",    "D",     "D",       "N e", "D"}},
};
/* clang-format on */

static const char LETTERS[] = "?C?UDN?A"; /* By the bits of the state. */

static uint32_t feed(DaisAlarmState *alarm, const DaisSpace *space, int input)
{
    if (input <= BAD)
        return dais_alarm_observe(alarm, space, input == BAD ? SEVERE : (uint32_t)input,
                                  input == BAD ? DAIS_QUALITY_COMM_FAILURE : DAIS_QUALITY_GOOD, 200,
                                  20);
    if (input >= ENABLE)
        return dais_alarm_enable(alarm, input == ENABLE, 200);
    return dais_alarm_acknowledge(alarm, input == OLD_TIME ? 99 : 100, input == OLD_COOKIE ? 9 : 10,
                                  "ann", "", 200);
}

static void check_row(const Row *row, bool ack_required)
{
    DaisCondition conditions[] = {{.message = "severe", .severity = 900},
                                  {.message = "mild", .severity = 500}};
    const DaisSpace space = {.ack_required = ack_required, .conditions = conditions, .count = 2};
    for (int input = 0; input < N_INPUTS; input++) {
        DaisAlarmState alarm = {.state = (uint32_t)(strchr(LETTERS, row->state[0]) - LETTERS),
                                .quality = DAIS_QUALITY_GOOD,
                                .condition = row->state[1] == '2' ? 2 : 1,
                                .activation = 10,
                                .serial = 10,
                                .active_time = 100};
        const uint32_t changes = feed(&alarm, &space, input);
        g_autoptr(GString) text = g_string_append_c(g_string_new(NULL), LETTERS[alarm.state]);
        if (dais_alarm_active(&alarm))
            g_string_append_printf(text, "%u", dais_alarm_active(&alarm));
        g_string_append(text, changes ? " " : "");
        for (unsigned bit = 0; bit < 7; bit++)
            if (changes & 1U << bit)
                g_string_append_c(text, "akeqscm"[bit]);
        g_test_message("state %s, input %d", row->state, input);
        g_assert_cmpstr(text->str, ==, row->after[input]);
        g_assert_cmpint(dais_alarm_is_listed(&alarm), ==, !strchr("ND", text->str[0]));
        dais_alarm_state_clear(&alarm);
    }
}

TEST(machine, every_state_against_every_input)
{
    for (size_t i = 0; i < G_N_ELEMENTS(WITH_ACK); i++)
        check_row(&WITH_ACK[i], true);
    for (size_t i = 0; i < G_N_ELEMENTS(WITHOUT_ACK); i++)
        check_row(&WITHOUT_ACK[i], false);
}
