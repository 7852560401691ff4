/*
 * The conditions and values of a scenario. Compiling resolves every name and checks every unit, so
 * evaluating is quick, changes nothing and meets no input error.
 */
#pragma once

#include "models/chips/part.h"
#include "sim/base/support/arena.h"
#include "sim/base/support/buffer.h"
#include "sim/base/support/error.h"
#include "sim/bench/wiring/host_output.h"

struct bench;
struct devices;
struct expression;

enum saved_kind {
    SAVED_UNSET, /* also the result of a division by zero, or of a read that failed */
    SAVED_NUMBER,
    SAVED_BOOLEAN,
    SAVED_REGISTER,
    SAVED_TRANSACTION,
    SAVED_TEXT
};

/* What `as` and `let` save. A zeroed struct is unset. */
struct saved_value {
    enum saved_kind kind;
    /* What a report shows: in the dimension's unit, a register raw, a boolean 0 or 1. */
    double number;
    enum dimension dimension;        /* SAVED_NUMBER */
    const struct chip_register *reg; /* SAVED_REGISTER; NULL after arithmetic */
    bool ok;                         /* SAVED_TRANSACTION */
    const uint8_t *data;             /* ...its bytes, which whoever saved it owns */
    size_t data_count;
    const char *text; /* SAVED_TEXT; lives as long as the expression */
};

/* Fill in the first five fields and zero the rest. Steps are compiled in their order. */
struct expression_scope {
    struct arena *memory; /* holds the expressions and the names */
    const struct part *part;
    double sense_ohm;
    double rated_ah;         /* what 1C means */
    enum bus_kind interface; /* of a part that has both */

    const struct devices *devices; /* may be NULL */
    struct phrase_list *phrases;   /* gains what `contains` looks for; NULL if no host prints */
    const char **saved_names;      /* by slot */
    size_t saved_count;
    struct value_kind *saved_kinds;
    int *slots_by_name; /* in the order of strcmp */
    size_t saved_room;
};

/*
 * Each gives a name its slot, for the expressions compiled after it. A name that is defined again
 * keeps its slot, and must keep its kind. A NULL register defines a plain number.
 */
bool expression_define_register(struct expression_scope *scope, const char *name,
                                const struct chip_register *reg, int *slot, struct location where,
                                struct error *error);
bool expression_define_transaction(struct expression_scope *scope, const char *name,
                                   size_t read_count, int *slot, struct location where,
                                   struct error *error);
bool expression_define_value(struct expression_scope *scope, const char *name,
                             const struct expression *value, int *slot, struct location where,
                             struct error *error);
/* Keeps only the names that were defined first. */
void expression_keep_names(struct expression_scope *scope, size_t count);

/* NULL with the error set. `where` is that of the text's first character. */
const struct expression *expression_compile_condition(const struct expression_scope *scope,
                                                      const char *text, struct location where,
                                                      struct error *error);
const struct expression *expression_compile_value(const struct expression_scope *scope,
                                                  const char *text, struct location where,
                                                  struct error *error);
/* The raw number to write to a register. Evaluate it with expression_evaluate_raw. */
const struct expression *expression_compile_raw(const struct expression_scope *scope,
                                                const char *text, const struct chip_register *reg,
                                                struct location where, struct error *error);

/* `values` is indexed by slot. A condition that has no value does not hold, nor does its `not`. */
bool expression_holds(const struct expression *condition, const struct bench *bench,
                      const struct saved_value *values);
struct saved_value expression_evaluate(const struct expression *expression,
                                       const struct bench *bench, const struct saved_value *values);
/* False, with the error set and no location in it, if there is no value or it does not fit. */
bool expression_evaluate_raw(const struct expression *expression, const struct bench *bench,
                             const struct saved_value *values, int32_t *raw, struct error *error);

/* The values involved, and why there is no result if so: "LMD = 5888 (1051 mAh), FLAGS.CI = 1". */
void expression_explain(const struct expression *expression, const struct bench *bench,
                        const struct saved_value *values, struct buffer *text);

enum {
    DEPENDS_ON_CHIP = 1, /* registers, stored values, pins, decisions and the mode */
    DEPENDS_ON_CELL = 2,
    DEPENDS_ON_TIME = 4,
    DEPENDS_ON_BUS = 8,        /* the levels of its lines */
    DEPENDS_ON_REGISTERS = 16, /* comes with DEPENDS_ON_CHIP */
    DEPENDS_ON_OUTPUT = 32,    /* the host's */
    DEPENDS_ON_PINS = 64       /* comes with DEPENDS_ON_CHIP */
};

/* What can change the result while no step saves a value. */
unsigned expression_depends_on(const struct expression *expression);
const char *expression_text(const struct expression *expression);
