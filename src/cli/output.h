/* Rows for people or for scripts: an aligned table, or JSON. */
#pragma once

#include "base/value.h"

typedef enum {
    DAIS_OUTPUT_TABLE,
    DAIS_OUTPUT_JSON,       /* One array of objects. */
    DAIS_OUTPUT_LINES,      /* Cells parted by tabs, each row as it comes. */
    DAIS_OUTPUT_JSON_LINES, /* An object a line, each as it comes. */
} DaisOutputForm;

typedef struct {
    const char *key;   /* In JSON; NULL leaves it out there. */
    const char *title; /* In a table; likewise. */
} DaisColumn;

typedef struct DaisOutput DaisOutput;

/* `columns` ends with one that has neither key nor title. */
DaisOutput *dais_output_new(DaisOutputForm form, const DaisColumn *columns);
/* Prints what has been held back. */
void dais_output_finish(DaisOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisOutput, dais_output_finish)

/* For a screen: the table has at most this many lines, each at most this wide. */
void dais_output_fit(DaisOutput *output, unsigned lines, unsigned width);

/* Cells go left to right, row after row. A value of no type is empty, or null. */
void dais_output_value(DaisOutput *output, DaisValue value);
void dais_output_text(DaisOutput *output, const char *text);
void dais_output_id(DaisOutput *output, DaisId id);
/* Time 0 is empty. */
void dais_output_time(DaisOutput *output, DaisTime time);

/* A sample fills five columns. */
#define DAIS_SAMPLE_COLUMNS                                                                        \
    {"value", "VALUE"}, {"quality", "QUALITY"}, {"timestamp", "TIME"}, {"opcQuality", NULL},       \
    {                                                                                              \
        "userQuality", NULL                                                                        \
    }
void dais_output_sample(DaisOutput *output, const DaisSample *sample);

/* Prints text on a line of its own, with control characters escaped. */
void dais_print_line(const char *text);
