/* Tests of the rules, with no socket. Each file's cases add themselves. */
#pragma once

#include "model/builtin.h"
#include "model/commit.h"

void unit_register(const char *path, void (*run)(void));

#define TEST(suite, name)                                                                          \
    static void suite##_##name(void);                                                              \
    __attribute__((constructor)) static void register_##suite##_##name(void)                       \
    {                                                                                              \
        unit_register("/" #suite "/" #name, suite##_##name);                                       \
    }                                                                                              \
    static void suite##_##name(void)

/* A model with only the built-in nodes. */
DaisModel *unit_model(void);

/* Imports text as a file of that name would be. */
void unit_import(DaisModel *model, const char *name, const char *text);
void unit_commit(DaisModel *model, DaisChange *change); /* Frees the change. */
void unit_remove(DaisModel *model, const char *element_id);

DaisItem unit_item(DaisModel *model, const char *pathname);
void unit_write(DaisModel *model, const char *pathname, DaisSample sample);

/* A path in a folder that goes when the test ends. */
char *unit_scratch(const char *name);
