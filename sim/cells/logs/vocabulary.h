/* The words and units that headings are made of, in the languages that instruments write. */
#pragma once

#include "sim/cells/logs/log.h"

#define LOG_WORD_BYTES 48

/* A logged value times `scale`, plus `offset`, is in s, A, V, °C or W. */
struct log_unit {
    enum log_quantity quantity;
    const char *symbol;
    double scale, offset;
    const char *spellings;
};

enum log_word {
    /* The names of the quantities come first, numbered as enum log_quantity. */
    LOG_WORD_DATE = LOG_QUANTITIES,
    LOG_WORD_STEP,
    LOG_WORD_MODE,
    LOG_WORD_INDEX,
    LOG_WORD_WHOLE,     /* of the whole test, or of the cell itself */
    LOG_WORD_SECONDARY, /* of something nearby: better than nothing */
    LOG_WORD_AVERAGE,
    LOG_WORD_CHARGE,
    LOG_WORD_DISCHARGE,
    LOG_WORD_OTHER, /* not a measurement of the quantity: a limit, a sum, a derivative */
    LOG_WORD_FILLER,
    LOG_WORD_UNKNOWN
};

/* All take words that log_fold() has made. */
enum log_word log_word_kind(const char *word);
/* The quantity that "i" or "ewe" stands for, or LOG_QUANTITIES. */
enum log_quantity log_word_symbol(const char *word);
const struct log_unit *log_word_unit(const char *word);
/* `list` has a space on either side of each word. */
bool log_word_in(const char *word, const char *list);

/* Lower case without accents; one space between words, which also part at "TestTime" and "T1". */
void log_fold(const char *text, char *folded, size_t size);

/*
 * Text in a Chinese, Japanese, Korean or Cyrillic code page arrives read as Windows-1252. This
 * reads it again as one of those, and is false if it cannot be. Only a known word shows which is
 * right.
 */
#define LOG_CODE_PAGES 5
bool log_recode(const char *text, size_t code_page, char *recoded, size_t size);
