#include "import/decode.h"

#include <string.h>

#define NAME_CHARACTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "._-" /* Of XML's EncName. */

typedef struct {
    const char *start;
    size_t size;
    const char *meaning;
} Signature;

static const Signature MARKS[] = {
    {"\xef\xbb\xbf", 3, "UTF-8"}, {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"},  {"\xfe\xff", 2, "UTF-16BE"},     {NULL, 0, NULL},
};

static const Signature NOT_TEXT[] = {
    {"PK\3\4", 4, "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
    {"\xd0\xcf\x11\xe0", 4, "an old Excel workbook; save it as CSV"},
    {"\x1f\x8b", 2, "compressed with gzip; unpack it first"},
    {"SQLite format 3", 16, "a database; name a store with --db"},
    {"7z\xbc\xaf", 4, "a 7-Zip archive; unpack it first"},
    {"\xfd\x37zXZ", 5, "compressed with xz; unpack it first"},
    {"\x28\xb5\x2f\xfd", 4, "compressed with zstd; unpack it first"},
    {"{\\rtf", 5, "rich text; save it as plain text"},
    {"%PDF-", 5, "a PDF document"},
    {NULL, 0, NULL},
};

static const Signature *recognize(const Signature *signature, const char *data, size_t size)
{
    for (; signature->start; signature++)
        if (size >= signature->size && memcmp(data, signature->start, signature->size) == 0)
            return signature;
    return NULL;
}

unsigned dais_line_at(const char *text, size_t offset)
{
    unsigned line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n' || (text[i] == '\r' && (i + 1 == offset || text[i + 1] != '\n'));
    return line;
}

bool dais_encoding_is_known(const char *encoding)
{
    g_autofree char *converted =
        *encoding ? g_convert("", 0, "UTF-8", encoding, NULL, NULL, NULL) : NULL;
    return converted != NULL;
}

/* Without a mark, UTF-16 shows in the zero halves of its ASCII characters. */
static const char *unmarked_utf16(const char *data, size_t size)
{
    size_t zeros[2] = {0, 0};
    const size_t sample = MIN(size, 512);
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += data[i] == '\0';
    if (zeros[1] > sample / 8 && zeros[1] > zeros[0] * 4)
        return "UTF-16LE";
    return zeros[0] > sample / 8 && zeros[0] > zeros[1] * 4 ? "UTF-16BE" : NULL;
}

static char *declared_encoding(const char *data, size_t size)
{
    g_autofree char *start = g_strndup(data, MIN(size, 200));
    const char *end = strstr(start, "?>"), *word = strstr(start, "encoding");
    const char *quote = word ? strpbrk(word, "\"'") : NULL;
    if (!g_str_has_prefix(start + strspn(start, " \t\r\n"), "<?xml") || !end || !quote ||
        quote > end)
        return NULL;
    g_autofree char *name = g_strndup(quote + 1, strspn(quote + 1, NAME_CHARACTERS));
    /* A claim to be UTF is known by now to be untrue. */
    return g_ascii_strncasecmp(name, "UTF", 3) == 0 ? NULL : g_steal_pointer(&name);
}

static bool is_letter(unsigned char c)
{
    return g_ascii_isalpha(c) || (c >= 0xc0 && c != 0xd7 && c != 0xf7);
}

/* Western text has its accents singly or in pairs, and no signs inside words.
 * Cyrillic, Greek, Asian, Central European and DOS text break one rule or the
 * other. Returns the offset of the first place that does, or `size`. */
static size_t find_foreign(const unsigned char *data, size_t size)
{
    size_t run = 0;
    for (size_t i = 0; i < size; i++) {
        const unsigned char c = data[i];
        run = c >= 0x80 ? run + 1 : 0;
        const bool in_word =
            i > 0 && i + 1 < size && is_letter(data[i - 1]) && is_letter(data[i + 1]);
        const bool may_be_in_word =
            is_letter(c) || (c && strchr("\x92\x96\x9c\xa0\xb0\xb2\xb5\xb7\xd7", c));
        if (run > 3 || (c >= 0x80 && in_word && !may_be_in_word))
            return i;
        /* A UTF-8 character among bytes that are not: the file was patched together. */
        if ((c == 0xc2 || c == 0xc3) && i + 1 < size && (data[i + 1] & 0xc0) == 0x80)
            return i;
    }
    return size;
}

static GBytes *convert(const char *data, size_t size, const char *encoding, GError **error)
{
    gsize read = 0, written = 0;
    g_autofree char *text = g_convert(data, (gssize)size, "UTF-8", encoding, &read, &written, NULL);
    if (!text || read < size) {
        g_autofree char *good =
            g_convert(data, (gssize)read, "UTF-8", encoding, NULL, &written, NULL);
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    "%u: the text is not valid %s; name its encoding with --encoding",
                    good ? dais_line_at(good, written) : 1, encoding);
        return NULL;
    }
    /* Old programs end a file with Ctrl-Z, and joined files repeat the mark. */
    while (written > 0 && (text[written - 1] == '\x1a' || text[written - 1] == '\0'))
        text[--written] = '\0';
    while (g_str_has_prefix(text, MARKS[0].start)) {
        written -= 3;
        memmove(text, text + 3, written + 1);
    }
    const char *bad = NULL;
    if (!g_utf8_validate_len(text, written, &bad)) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "%u: this is not a text file: it has %s",
                    dais_line_at(text, (size_t)(bad - text)),
                    *bad ? "bytes that are no characters" : "a NUL byte");
        return NULL;
    }
    return g_bytes_new_take(g_steal_pointer(&text), written);
}

GBytes *dais_decode(GBytes *bytes, const char *encoding, unsigned *guessed_line, GError **error)
{
    size_t size = 0;
    const char *data = g_bytes_get_data(bytes, &size), *bad = NULL;
    data = data ? data : "";
    *guessed_line = 0;
    const Signature *signature = recognize(NOT_TEXT, data, size);
    if (signature) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "1: this is %s", signature->meaning);
        return NULL;
    }
    signature = recognize(MARKS, data, size);
    if (signature)
        return convert(data + signature->size, size - signature->size, signature->meaning, error);
    if (!encoding)
        encoding = unmarked_utf16(data, size);
    if (encoding)
        return convert(data, size, encoding, error);
    if (g_utf8_validate_len(data, size, &bad) || *bad == '\0')
        return convert(data, size, "UTF-8", error);

    g_autofree char *declared = declared_encoding(data, size);
    if (declared && !dais_encoding_is_known(declared)) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    "1: the declared encoding \"%s\" is not known; name the right one, as in "
                    "--encoding windows-1252",
                    declared);
        return NULL;
    }
    if (declared)
        return convert(data, size, declared, error);
    const size_t foreign = find_foreign((const unsigned char *)data, size);
    if (foreign < size) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    "%u: the text is not UTF-8, and its code page cannot be told; name it, as in "
                    "--encoding windows-1251",
                    dais_line_at(data, foreign));
        return NULL;
    }
    *guessed_line = dais_line_at(data, (size_t)(bad - data));
    return convert(data, size, "WINDOWS-1252", error);
}
