/* Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5.
 *
 * Nearly all can be read only one way. "1,234" and "1.234" cannot, and are read
 * by the decimal mark that the rest of the file uses. */
#pragma once

#include <stdbool.h>

typedef enum { DAIS_NUMBER_BAD, DAIS_NUMBER_OK, DAIS_NUMBER_AMBIGUOUS } DaisNumberVerdict;

#define DAIS_NUMBER_TEXT_SIZE 96

typedef struct {
    char plain[DAIS_NUMBER_TEXT_SIZE]; /* As C would write it. */
    char evidence;                     /* The decimal mark that the text proves, or 0. */
} DaisNumber;

/* `decimal` is the file's mark, or 0 if that is not known. */
DaisNumberVerdict dais_number_read(const char *text, char decimal, DaisNumber *number);

/* Words that stand for a missing number, such as "N/A" and "NaN". */
bool dais_number_is_missing(const char *text);

/* true and false, yes and no, on and off, and Excel's words in several languages. */
bool dais_truth_read(const char *text, bool *truth);
