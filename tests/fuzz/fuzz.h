/* Targets for libFuzzer, all in one program. Each file's targets add themselves. A target
 * runs in this process, opens no socket, and aborts if an answer is wrong. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* `text` is the target's to change. A NUL follows it, and it may have others inside. */
typedef void (*FuzzTarget)(char *text, size_t size);
void fuzz_register(const char *name, FuzzTarget target);

#define FUZZ(name)                                                                                 \
    static void fuzz_##name(char *text, size_t size);                                              \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        fuzz_register(#name, fuzz_##name);                                                         \
    }                                                                                              \
    static void fuzz_##name(char *text, size_t size)

/* Ends the first part of a text at `mark`, and returns it. The rest is then NULL if there
 * was no mark, and otherwise has `*size` bytes. */
char *fuzz_split(char **text, size_t *size, char mark, size_t *part_size);

G_END_DECLS
