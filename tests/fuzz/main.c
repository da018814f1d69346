/* The entry points of libFuzzer, which leaves flags with two hyphens to us. */
#include "fuzz.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uuid.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct {
    const char *name;
    FuzzTarget run;
} targets[16];
static size_t n_targets;
static FuzzTarget chosen;
static uint64_t uuids_made;

/* These stand in for libuuid's, so that an input does the same each time and can name what it
 * has created; and because the second would call on uuidd. */
void uuid_generate_random(uuid_t out)
{
    const uint64_t halves[2] = {0, GUINT64_TO_BE(++uuids_made)};
    memcpy(out, halves, sizeof halves);
}

void uuid_generate_time(uuid_t out)
{
    uuid_generate_random(out);
}

void fuzz_register(const char *name, FuzzTarget target)
{
    targets[n_targets].name = name;
    targets[n_targets++].run = target;
}

char *fuzz_split(char **text, size_t *size, char mark, size_t *part_size)
{
    char *part = *text, *end = memchr(part, mark, *size);
    const size_t length = end ? (size_t)(end - part) : *size;
    part[length] = '\0';
    *text = end ? end + 1 : NULL;
    *size -= length + (end != NULL);
    if (part_size)
        *part_size = length;
    return part;
}

/* A warning is a failure: GLib gives one for its misuse, such as an error set over another.
 * Left to itself, it would end with a trap, for which libFuzzer keeps no input. */
static void hear(const char *domain, GLogLevelFlags level, const char *message, void *data)
{
    if (level & (G_LOG_LEVEL_ERROR | G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)) {
        fprintf(stderr, "%s\n", message);
        abort();
    }
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *flag = *argc > 1 ? (*argv)[1] : "";
    g_log_set_default_handler(hear, NULL);
    for (size_t i = 0; i < n_targets; i++)
        if (g_str_has_prefix(flag, "--") && strcmp(flag + 2, targets[i].name) == 0)
            chosen = targets[i].run;
    if (chosen)
        return 0;
    fputs("Usage: fuzzer --TARGET [LIBFUZZER OPTION...] [FOLDER | FILE]...\nTargets:", stderr);
    for (size_t i = 0; i < n_targets; i++)
        fprintf(stderr, " %s", targets[i].name);
    fputs("\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = memcpy(g_malloc(size + 1), data, size);
    text[size] = '\0';
    uuids_made = 0;
    chosen(text, size);
    return 0;
}
