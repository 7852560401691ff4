/* A compiled expression: a tree of operations on doubles, in which NAN stands for no value. */
#pragma once

#include "sim/base/units/unit.h"
#include "sim/scenario/expression/expression.h"

enum operation {
    OP_CONSTANT,
    OP_REGISTER,     /* reg */
    OP_REGISTER_BIT, /* reg, bit */
    OP_PARAMETER,    /* parameter */
    OP_PIN,          /* index */
    OP_LINE,         /* index */
    OP_DECISIONS,    /* index, a topic, times two, plus the outcome */
    OP_REASON,       /* index */
    OP_DEVICE,       /* index, and the register's in `left` */
    OP_MODE,
    OP_TIME,
    OP_CELL_VOLTAGE,
    OP_CELL_CURRENT,
    OP_CELL_TEMPERATURE,
    OP_CELL_SOC,
    OP_CELL_CAPACITY,
    OP_CELL_PASSED,
    OP_CONTAINS,   /* index, of a phrase */
    OP_SAVED,      /* index; reg, if it is read through that register's scale */
    OP_SAVED_OK,   /* index */
    OP_SAVED_BYTE, /* index, and the byte's in `left` */

    OP_FIRST_PURE,            /* from here on, the result depends on the operands alone */
    OP_FIELD = OP_FIRST_PURE, /* bit */
    OP_LINEAR,                /* left * gain + offset */
    OP_RECIPROCAL,            /* gain / left, and 0 for 0 */
    OP_SUM,                   /* left + gain * right, and 0 if that is within `slack` of it */
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_ABS,
    OP_MIN,
    OP_MAX,
    OP_BIT_AND,
    OP_BIT_OR,
    OP_SHIFT_LEFT,
    OP_SHIFT_RIGHT,
    OP_INSIDE, /* low <= left <= high: every comparison comes down to this, or to the next */
    OP_OUTSIDE,
    OP_AND,
    OP_OR,
    OP_COUNT
};

struct expression_node {
    enum operation operation;
    unsigned index;
    const struct expression_node *left, *right;
    const struct chip_register *reg;
    const struct chip_bit *bit;
    const struct parameter *parameter;
    double constant, gain, offset, low, high, slack;
    unsigned cost; /* the operations in one evaluation */
};

/* Numbers that differ by less than this share are equal: it covers a few roundings. */
#define RELATIVE_SLACK 4e-15

double expression_node_value(const struct expression_node *node, const struct bench *bench,
                             const struct saved_value *values);

enum form {
    FORM_NUMBER,
    FORM_RAW,      /* a chip's number, whose scale is applied only beside a quantity */
    FORM_QUANTITY, /* in base units; a temperature in degrees Celsius */
    FORM_BOOLEAN,
    FORM_MODE, /* an index into part->modes */
    FORM_TRANSACTION
};

/* "2 °C" may be absolute or a difference, and so may "TEMP - 2 °C": the number is the same. */
enum temp_kind { TEMP_EITHER, TEMP_ABSOLUTE, TEMP_DIFFERENCE };

/* What the compiler knows of a value. */
struct value_kind {
    enum form form;
    struct powers powers;
    enum temp_kind temp_kind;
    double unit, offset; /* FORM_RAW: the quantity is raw * unit + offset */
    bool reciprocal;     /* ...or unit / raw */
    double multiplier;   /* the product of the bare numbers that it was multiplied by */
    bool is_ratio;       /* of like quantities, so it may stand beside a percentage */
    bool is_share;       /* a percentage of something */
    bool is_flag;        /* a number that may serve as a condition */
    bool in_kelvin, is_c_rate, is_hex; /* how a literal was written */
    const struct chip_register *reg;   /* if it is this register's value, unchanged */
    size_t data_count;                 /* FORM_TRANSACTION */
};

enum subexpression_role { SUBEXPRESSION_NAME, SUBEXPRESSION_SIDE, SUBEXPRESSION_DIVISOR };

/* A piece of the text whose value helps to explain the result. */
struct subexpression {
    enum subexpression_role role;
    const char *text;
    int length;
    const struct expression_node *node;
    struct value_kind kind;
    struct subexpression *next;
};

struct expression {
    const struct expression_node *root;
    struct value_kind kind;
    enum dimension dimension; /* of a saved result */
    double unit;              /* of that dimension, in base units */
    const char *text;
    const struct part *part;
    const struct chip_register *target; /* the register to write */
    double sense_ohm;
    struct subexpression *subexpressions;
    unsigned depends_on;
};

struct value_kind kind_of_scale(const struct scale *scale, double sense_ohm);
struct value_kind kind_of_register(const struct chip_register *reg, double sense_ohm);
struct value_kind kind_of_dimension(enum dimension dimension);
struct value_kind kind_of_form(enum form form);
/* DIMENSION_COUNT for a product that has no name. */
enum dimension kind_dimension(const struct value_kind *kind);
/* The size, in base units, of the unit that the kind is saved and shown in. */
double kind_shown_unit(const struct value_kind *kind);
/* "a voltage", for messages. */
const char *kind_name(const struct value_kind *kind);
