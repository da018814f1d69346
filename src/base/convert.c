#include "base/convert.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* Wide enough for every integer type at once. */
__extension__ typedef __int128 Wide;

static const struct {
    Wide least, most;
} INTEGERS[] = {
    [DAIS_TYPE_BOOLEAN] = {0, 1},
    [DAIS_TYPE_INT] = {INT32_MIN, INT32_MAX},
    [DAIS_TYPE_UNSIGNED] = {0, UINT32_MAX},
    [DAIS_TYPE_UINT64] = {0, UINT64_MAX},
    [DAIS_TYPE_INT64] = {INT64_MIN, INT64_MAX},
};

static bool is_arithmetic(DaisType type)
{
    return dais_type_is_number(type) || type == DAIS_TYPE_BOOLEAN || type == DAIS_TYPE_COMPLEX;
}

bool dais_type_converts(DaisType from, DaisType to)
{
    if (from < DAIS_TYPE_RESOURCE || from > DAIS_TYPE_INT64 || to < DAIS_TYPE_RESOURCE ||
        to > DAIS_TYPE_INT64)
        return false;
    return from == to || from == DAIS_TYPE_STRING || to == DAIS_TYPE_STRING ||
           (is_arithmetic(from) && is_arithmetic(to));
}

static DaisValue real_as(double real, DaisType to)
{
    const DaisComplex number = {real, 0};
    return to == DAIS_TYPE_DOUBLE ? dais_value_double(real)
                                  : dais_value_boxed(to, &number, sizeof number);
}

static DaisFault from_integer(Wide integer, DaisType to, DaisRounding rounding, DaisValue *out)
{
    if (to == DAIS_TYPE_DOUBLE || to == DAIS_TYPE_COMPLEX) {
        const double real = (double)integer;
        if (rounding == DAIS_CONVERT_EXACT && (Wide)real != integer)
            return DAIS_FAULT_OUT_OF_RANGE;
        *out = real_as(real, to);
        return DAIS_FAULT_NONE;
    }
    if (integer < INTEGERS[to].least || integer > INTEGERS[to].most)
        return DAIS_FAULT_OUT_OF_RANGE;
    *out = (DaisValue){to, {.bits = (uint64_t)integer}};
    return DAIS_FAULT_NONE;
}

static DaisFault from_real(double real, DaisType to, DaisRounding rounding, DaisValue *out)
{
    if (to == DAIS_TYPE_DOUBLE || to == DAIS_TYPE_COMPLEX) {
        *out = real_as(real, to);
        return DAIS_FAULT_NONE;
    }
    if (!(fabs(real) < 0x1p100))
        return DAIS_FAULT_OUT_OF_RANGE;
    const double whole = round(real);
    const DaisFault fault = from_integer((Wide)whole, to, rounding, out);
    if (!fault && whole != real && (rounding == DAIS_CONVERT_EXACT || to == DAIS_TYPE_BOOLEAN))
        return DAIS_FAULT_BAD_TYPE;
    return fault;
}

static DaisFault from_arithmetic(DaisValue value, DaisType to, DaisRounding rounding,
                                 DaisValue *out)
{
    switch (value.type) {
    case DAIS_TYPE_COMPLEX:
        if (dais_value_complex(value).imaginary != 0)
            return DAIS_FAULT_BAD_TYPE;
        return from_real(dais_value_complex(value).real, to, rounding, out);
    case DAIS_TYPE_DOUBLE:
        return from_real(value.as.real, to, rounding, out);
    case DAIS_TYPE_UINT64:
        return from_integer(value.as.bits, to, rounding, out);
    default:
        return from_integer(value.as.integer, to, rounding, out);
    }
}

static bool parse_integer(const char *text, Wide *integer)
{
    const char *digits = text + (*text == '-' || *text == '+');
    const size_t count = strspn(digits, "0123456789");
    if (count == 0 || count > 30 || digits[count])
        return false;
    *integer = 0;
    for (size_t i = 0; i < count; i++)
        *integer = *integer * 10 + (digits[i] - '0');
    if (*text == '-')
        *integer = -*integer;
    return true;
}

static DaisFault parse_arithmetic(const char *text, DaisType to, DaisRounding rounding,
                                  DaisValue *out)
{
    const bool truth = g_ascii_strcasecmp(text, "true") == 0;
    if (to == DAIS_TYPE_BOOLEAN && (truth || g_ascii_strcasecmp(text, "false") == 0))
        return from_integer(truth, to, rounding, out);
    Wide integer = 0;
    if (to != DAIS_TYPE_DOUBLE && to != DAIS_TYPE_COMPLEX && parse_integer(text, &integer))
        return from_integer(integer, to, rounding, out);

    char *end = NULL;
    DaisComplex number = {g_ascii_strtod(text, &end), 0};
    if (end == text || strpbrk(text, "xX("))
        return DAIS_FAULT_BAD_TYPE;
    bool overflow = errno == ERANGE && isinf(number.real);
    if (to == DAIS_TYPE_COMPLEX && (*end == '+' || *end == '-')) {
        number.imaginary = g_ascii_strtod(end, &end);
        overflow |= errno == ERANGE && isinf(number.imaginary);
        if (*end++ != 'i')
            return DAIS_FAULT_BAD_TYPE;
    }
    if (*end)
        return DAIS_FAULT_BAD_TYPE;
    if (overflow)
        return DAIS_FAULT_OUT_OF_RANGE;
    if (to != DAIS_TYPE_COMPLEX)
        return from_real(number.real, to, rounding, out);
    *out = dais_value_boxed(to, &number, sizeof number);
    return DAIS_FAULT_NONE;
}

static DaisFault from_string(DaisValue value, DaisType to, DaisRounding rounding, DaisValue *out)
{
    g_autofree char *text = g_strstrip(g_strdup(dais_value_text(value)));
    DaisId id;
    DaisTime time;
    switch (to) {
    case DAIS_TYPE_URI:
        if (strpbrk(text, " \t\r\n"))
            return DAIS_FAULT_BAD_TYPE;
        *out = dais_value_boxed(to, text, strlen(text));
        return DAIS_FAULT_NONE;
    case DAIS_TYPE_RESOURCE:
        if (!dais_id_parse(text, &id))
            return DAIS_FAULT_BAD_TYPE;
        *out = dais_value_resource(id);
        return DAIS_FAULT_NONE;
    case DAIS_TYPE_TIME:
        if (!dais_time_parse(text, &time))
            return DAIS_FAULT_BAD_TYPE;
        *out = (DaisValue){to, {.bits = time}};
        return DAIS_FAULT_NONE;
    default:
        return parse_arithmetic(text, to, rounding, out);
    }
}

DaisFault dais_value_convert(DaisValue *value, DaisType to, DaisRounding rounding)
{
    if (!dais_type_converts(value->type, to))
        return DAIS_FAULT_BAD_TYPE;
    if (value->type == to)
        return DAIS_FAULT_NONE;

    DaisValue converted = {0};
    DaisFault fault = DAIS_FAULT_NONE;
    if (to == DAIS_TYPE_STRING) {
        g_autoptr(GString) text = g_string_new(NULL);
        dais_value_format(*value, text);
        converted = dais_value_string(text->str);
    } else if (value->type == DAIS_TYPE_STRING) {
        fault = from_string(*value, to, rounding, &converted);
    } else {
        fault = from_arithmetic(*value, to, rounding, &converted);
    }
    if (!fault) {
        dais_value_clear(value);
        *value = converted;
    }
    return fault;
}

void dais_value_narrow(DaisValue *value)
{
    static const DaisType choices[] = {DAIS_TYPE_INT, DAIS_TYPE_UINT64, DAIS_TYPE_DOUBLE,
                                       DAIS_TYPE_STRING};
    for (size_t i = 0; i < G_N_ELEMENTS(choices) && value->type == DAIS_TYPE_INT64; i++)
        dais_value_convert(value, choices[i], DAIS_CONVERT_EXACT);
}
