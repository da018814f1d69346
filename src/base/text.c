#include "base/text.h"

void dais_text_append_safe(GString *out, const char *text)
{
    while (*text) {
        const gunichar c = g_utf8_get_char_validated(text, -1);
        const gboolean valid = c <= 0x10ffff;
        const char *next = valid ? g_utf8_next_char(text) : text + 1;
        const gboolean reorders = (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
        if (c == '\n' || c == '\t')
            g_string_append(out, c == '\n' ? "\\n" : "\\t");
        else if (reorders)
            g_string_append_printf(out, "\\u%04x", c);
        else if (!valid || g_unichar_iscntrl(c))
            g_string_append_printf(out, "\\x%02x", valid ? c : (unsigned char)*text);
        else
            g_string_append_len(out, text, next - text);
        text = next;
    }
}

unsigned dais_text_width(const char *text)
{
    unsigned width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar c = g_utf8_get_char(text);
        width += c < 0x80 ? 1 : !g_unichar_iszerowidth(c) + (g_unichar_iswide(c) != 0);
    }
    return width;
}

char *dais_text_collapse(char *text)
{
    if (!text)
        return NULL;
    char *out = text;
    for (const char *in = g_strstrip(text); *in; in++)
        if (!g_ascii_isspace(*in))
            *out++ = *in;
        else if (!g_ascii_isspace(in[1]))
            *out++ = ' ';
    *out = '\0';
    return text;
}
