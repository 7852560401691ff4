/* The words for one transaction, which may do several things. */
#pragma once

#include "models/chips/part.h"
#include "sim/base/support/buffer.h"

enum { PHRASE_FULL_SIZE = 2048, PHRASE_BRIEF_SIZE = 96 };

struct phrase {
    struct buffer full, brief; /* the second tells only of the first item */
    const char *verb;          /* of the last item */
    unsigned items;
    bool failed;
    char full_text[PHRASE_FULL_SIZE], brief_text[PHRASE_BRIEF_SIZE];
};

/* A raw number, and how to show it. */
struct shown_value {
    double raw;
    enum value_type type;
    const struct scale *scale;
    const struct chip_bit *bits;
    double sense_ohm;
};

void phrase_clear(struct phrase *phrase);
/* "read Voltage = 3812 mV"; a following item with the same verb leaves it out. */
void phrase_value(struct phrase *phrase, const char *verb, const char *name, const char *short_name,
                  const struct shown_value *value);
/* "read NAME = 01 F4", or with `as_text` its characters. */
void phrase_bytes(struct phrase *phrase, const char *verb, const char *name, const uint8_t *bytes,
                  size_t count, bool as_text);
/* An item of its own: "unseal". */
void phrase_say(struct phrase *phrase, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Adds to the last item, in the full text only. */
void phrase_remark(struct phrase *phrase, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Marks the transaction as failed, with the reason after the last item. */
void phrase_fail(struct phrase *phrase, const char *reason);
void phrase_end(struct phrase *phrase);

/* The viewer decodes thousands of transactions for a frame, and printf would take most of it. */
void phrase_put_text(struct buffer *out, const char *ascii);
void phrase_put_integer(struct buffer *out, int64_t number);
void phrase_put_hex(char digits[2], uint8_t byte);
