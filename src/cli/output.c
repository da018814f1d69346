#include "cli/output.h"

#include "base/json_out.h"
#include "base/text.h"

#include <stdio.h>

#define WIDEST_ALIGNED 72 /* A longer cell pushes its own row out, not the whole column. */

struct DaisOutput {
    DaisOutputForm form;
    const DaisColumn *columns, *column;
    GString *line;
    unsigned rows, most_lines, width;
    GPtrArray *cells; /* Of a table, the titles first. */
    unsigned shown;   /* Its number of columns. */
};

static bool is_end(const DaisColumn *column)
{
    return !column->key && !column->title;
}

DaisOutput *dais_output_new(DaisOutputForm form, const DaisColumn *columns)
{
    DaisOutput *output = g_new(DaisOutput, 1);
    *output = (DaisOutput){form, columns,   columns,   g_string_new(NULL),
                           0,    G_MAXUINT, G_MAXUINT, g_ptr_array_new_with_free_func(g_free),
                           0};
    for (const DaisColumn *column = columns; !is_end(column); column++)
        if (column->title)
            g_ptr_array_add(output->cells, g_strdup(column->title));
    output->shown = output->cells->len;
    return output;
}

void dais_output_fit(DaisOutput *output, unsigned lines, unsigned width)
{
    output->most_lines = lines;
    output->width = width;
}

static void add_json(DaisOutput *output, DaisValue value)
{
    if (output->column == output->columns) {
        if (output->form == DAIS_OUTPUT_JSON)
            g_string_append(output->line, output->rows ? ",\n " : "[");
        dais_json_open(output->line, NULL, '{');
    }
    if (output->column->key && value.type)
        dais_json_value(output->line, output->column->key, value);
    else if (output->column->key)
        dais_json_string(output->line, output->column->key, NULL);
    if (is_end(output->column + 1))
        dais_json_close(output->line, '}');
}

static void add_cell(DaisOutput *output, DaisValue value)
{
    g_autoptr(GString) text = g_string_new(NULL), cell = g_string_new(NULL);
    dais_value_format(value, text);
    dais_text_append_safe(cell, text->str);
    if (output->form == DAIS_OUTPUT_TABLE)
        g_ptr_array_add(output->cells, g_strdup(cell->str));
    else
        g_string_append_c(g_string_append(output->line, cell->str), '\t');
}

void dais_output_value(DaisOutput *output, DaisValue value)
{
    if (output->form == DAIS_OUTPUT_JSON || output->form == DAIS_OUTPUT_JSON_LINES)
        add_json(output, value);
    else if (output->column->title)
        add_cell(output, value);
    if (!is_end(++output->column))
        return;
    output->column = output->columns;
    output->rows++;
    if (output->form == DAIS_OUTPUT_LINES)
        g_string_truncate(output->line, output->line->len - 1);
    if (output->form == DAIS_OUTPUT_LINES || output->form == DAIS_OUTPUT_JSON_LINES)
        g_string_append_c(output->line, '\n');
    fputs(output->line->str, stdout);
    g_string_truncate(output->line, 0);
}

void dais_output_text(DaisOutput *output, const char *text)
{
    g_auto(DaisValue) value = text ? dais_value_string(text) : dais_value_zero(DAIS_TYPE_NONE);
    dais_output_value(output, value);
}

void dais_output_id(DaisOutput *output, DaisId id)
{
    char text[DAIS_ID_TEXT_SIZE];
    dais_output_text(output, dais_id_is_null(id) ? NULL : dais_id_format(id, text));
}

void dais_output_time(DaisOutput *output, DaisTime time)
{
    /* People have no use for more than milliseconds. */
    if (output->form == DAIS_OUTPUT_TABLE)
        time -= time % (DAIS_TIME_SECOND / 1000);
    dais_output_value(output, (DaisValue){time ? DAIS_TYPE_TIME : DAIS_TYPE_NONE, {.bits = time}});
}

void dais_output_sample(DaisOutput *output, const DaisSample *sample)
{
    const bool none = sample->quality == DAIS_QUALITY_NO_DATA;
    dais_output_value(output, none ? dais_value_zero(DAIS_TYPE_NONE) : sample->value);
    dais_output_text(output, dais_quality_text(sample->quality));
    dais_output_time(output, sample->time);
    dais_output_value(output, dais_value_int64(sample->quality));
    dais_output_value(output, dais_value_int64(sample->user_quality));
}

static void print_row(const DaisOutput *output, char *const *cells, const unsigned *widths)
{
    GString *line = g_string_truncate(output->line, 0);
    for (unsigned i = 0; i < output->shown; i++)
        if (widths[i] > 0)
            g_string_append_printf(line, "%s%*s", cells[i],
                                   2 + MAX((int)widths[i] - (int)dais_text_width(cells[i]), 0), "");
    g_strchomp(line->str);
    while (dais_text_width(line->str) > output->width)
        *g_utf8_offset_to_pointer(line->str, MIN(g_utf8_strlen(line->str, -1) - 1, output->width)) =
            '\0';
    printf("%s%s\n", line->str, output->width == G_MAXUINT ? "" : "\033[K");
}

/* A column that is empty in every row is left out. */
static void print_table(const DaisOutput *output)
{
    char *const *cells = (char *const *)output->cells->pdata;
    g_autofree unsigned *widths = g_new0(unsigned, output->shown);
    for (guint i = output->shown; i < output->cells->len; i++) {
        const unsigned column = i % output->shown,
                       width = MIN(dais_text_width(cells[i]), WIDEST_ALIGNED);
        if (width > 0)
            widths[column] = MAX(MAX(widths[column], width), dais_text_width(cells[column]));
    }
    for (unsigned row = 0; output->rows > 0 && row <= output->rows && row < output->most_lines;
         row++)
        print_row(output, cells + (size_t)row * output->shown, widths);
}

void dais_output_finish(DaisOutput *output)
{
    if (output->form == DAIS_OUTPUT_TABLE)
        print_table(output);
    else if (output->form == DAIS_OUTPUT_JSON)
        puts(output->rows ? "]" : "[]");
    g_string_free(output->line, true);
    g_ptr_array_unref(output->cells);
    g_free(output);
}

void dais_print_line(const char *text)
{
    g_autoptr(GString) line = g_string_new(NULL);
    dais_text_append_safe(line, text);
    puts(line->str);
}
