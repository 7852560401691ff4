/*
 * A part's constant description. One set of tables drives the model, the names in scenarios,
 * the bus decoder, the trace, `describe` and the reference pages.
 */
#pragma once

#include <stddef.h>

#include "models/bus/port.h"
#include "models/chips/setup.h"
#include "models/core/dimension.h"
#include "models/core/evidence.h"
#include "models/core/numbers.h"

enum { GAUGE_I2C_ADDRESS = 0x55, ROM_I2C_ADDRESS = 0x0B };

/* Unsigned, signed, hex or TI's floating point, and the size in bytes. */
enum value_type { TYPE_U1, TYPE_I1, TYPE_H1, TYPE_U2, TYPE_I2, TYPE_H2, TYPE_H4, TYPE_F4 };
enum access { ACCESS_READ, ACCESS_READ_WRITE };

/* Lists of bits end with a row that has no name. */
struct chip_bit {
    const char *name;
    uint8_t shift, width;
    const char *meaning;
    uint16_t use; /* here and below: what the family's firmware does with it; 0 for nothing */
};

/* What a register means to code that serves every part. */
enum register_role {
    ROLE_NONE,
    ROLE_VOLTAGE,
    ROLE_CURRENT,
    ROLE_TEMPERATURE,
    ROLE_FLAGS,
    ROLE_STATE_OF_CHARGE,
    ROLE_REMAINING_CAPACITY,
    ROLE_FULL_CAPACITY,
    ROLE_STATUS /* CONTROL_STATUS: it has Control()'s address, and a subcommand selects it */
};

/* Words are little-endian on the bus. */
struct chip_register {
    const char *name;      /* the datasheet's abbreviation */
    const char *long_name; /* may be NULL */
    const char *alias;     /* a sibling's name for it; may be NULL */
    uint8_t address;
    uint16_t use;
    enum value_type type;
    struct scale scale;
    enum access access;
    const struct chip_bit *bits;
    enum register_role role;
    enum evidence evidence;
    const struct chip_register *word; /* not NULL: this is one byte of that word, and in no table */
};

/* What a parameter means to code that serves every part. */
enum parameter_role {
    PARAMETER_OTHER,
    PARAMETER_DESIGN_CAPACITY,
    PARAMETER_EMPTY_VOLTAGE, /* at which the gauge reports no charge */
    PARAMETER_LEARNED,       /* a Qmax or an Update Status, whose changes the summary lists */

    /* The bench gives advice on whichever of these a part has. */
    PARAMETER_DESIGN_ENERGY,
    PARAMETER_ENERGY_SCALE, /* multiplies the design energy */
    PARAMETER_LOW_VOLTAGE,  /* EDV1: a warning that comes before the empty voltage */
    PARAMETER_SENSE_GAIN,   /* positive; its `shown` scale gives the resistor that it suits */
    PARAMETER_CHARGING_VOLTAGE,
    PARAMETER_TAPER_VOLTAGE, /* below the charging voltage, if the part has that; else absolute */
    /* Without a unit, each of these is the tenths of an hour in which it passes Design Capacity. */
    PARAMETER_TAPER_CURRENT,
    PARAMETER_CHG_THRESHOLD,
    PARAMETER_DSG_THRESHOLD,
    PARAMETER_QUIT_CURRENT
};

/* A stored value, big-endian. */
struct parameter {
    const char *name;
    const char *long_name; /* may be NULL */
    uint8_t subclass;
    uint16_t offset; /* or its address, in a family that stores by address */
    enum value_type type;
    uint8_t mask;    /* not 0: the value is only these bits of its byte */
    bool needs_unit; /* a bare number is refused; hex is always raw */
    struct scale scale;
    double initial; /* raw; NAN if it is worked out from the cell */
    const struct chip_bit *bits;
    enum parameter_role role;
    enum evidence evidence;
    uint16_t use;
    uint8_t
        text_size; /* not 0: the length of a text of up to this size; at first the part's name */
    struct scale shown; /* how TI's tools show it, if not by `scale` */
    bool mislabelled;   /* TI also prints its raw count as so many mV or mAh */
};

enum storage {
    STORAGE_FLASH,
    STORAGE_RAM, /* back to its defaults after a reset */
    STORAGE_ROM,
    STORAGE_HIDDEN /* flash that belongs to one chip: no block reaches it, and no image holds it */
};

/* Which packs of one design hold the same bytes. Checksums of static data leave out the rest. */
enum sameness { SAME_ALWAYS, SAME_UNTIL_LEARNED, SAME_NEVER };

/* Stored data that the host reaches in blocks of 32 bytes: a subclass, or a range of addresses. */
struct subclass {
    uint8_t id;
    const char *name;
    uint16_t size;
    enum storage storage;
    const char *unlisted; /* not NULL: `size` bytes, the defaults where no parameter lies */
    enum sameness same;
    uint16_t start; /* the offset of its first byte: 0, or an address */
};

static inline bool subclass_is_writable(const struct subclass *subclass)
{
    return subclass->storage == STORAGE_FLASH || subclass->storage == STORAGE_RAM;
}

/* How a part's stored data lay in files of format 1, where that is not as it lies now. */
struct former_layout {
    const struct subclass *subclasses; /* had another size, or are gone; the last has size 0 */
    /* Rewrites them all. Each, by its id, has room for both of its sizes, or is NULL. */
    void (*upgrade)(uint8_t *const subclasses[UINT8_MAX + 1]);
};

/* When the host can read a subcommand's result. */
enum answer {
    ANSWER_NONE,
    ANSWER_PROMPT,   /* after timing.subcommand_ns */
    ANSWER_CHECKSUM, /* after timing.checksum_ns */
    ANSWER_OFFSET    /* once CONTROL_STATUS shows neither CCA nor BCA */
};

/* What a subcommand means to code that serves every part. */
enum subcommand_role {
    SUBCOMMAND_OTHER,
    SUBCOMMAND_STATUS,
    SUBCOMMAND_DEVICE_TYPE,
    SUBCOMMAND_FW_VERSION,
    SUBCOMMAND_SEAL,
    SUBCOMMAND_RESET,
    SUBCOMMAND_ENTER_CONFIG,
    SUBCOMMAND_LEAVE_CONFIG,
    SUBCOMMAND_ROM_MODE,
    SUBCOMMAND_HDQ_INTERRUPTS
};

struct subcommand {
    const char *name;
    uint16_t code;
    bool when_sealed;
    enum answer answer;
    uint16_t use;
    enum evidence evidence;
    enum subcommand_role role;
    const char *alias; /* another of TI's names for it, or NULL */
};

/* Not the bus lines, the supply or the analog inputs. */
struct chip_pin {
    const char *name;
    const char *meaning;
    double low_v, high_v; /* of an input that has levels of its own; else 0 */
};

struct part {
    const char *name;
    const char *summary;
    const char *notes; /* the page in docs/chips that lists its differences from silicon */
    const struct chip_family *family;
    const void *variant; /* the family's own constants for this part */

    const struct chip_register *registers;
    size_t register_count;
    const struct parameter *parameters;
    size_t parameter_count;
    const struct subclass *subclasses;
    size_t subclass_count;
    const struct former_layout *former; /* may be NULL */
    const struct subcommand *subcommands;
    size_t subcommand_count;
    const struct chip_pin *pins;
    size_t pin_count;
    const char *const *modes;
    size_t mode_count;

    const struct protocol *protocol;
    const struct i2c_timing *i2c; /* NULL if the part has no such port */
    const struct hdq_timing *hdq;
    const char *chemistry; /* the built-in cell that stands in for its CHEM_ID, if it has one */
    const char *rom_chemistries[ROM_CHEMISTRIES]; /* the same, if a host can choose among several */
    uint16_t chem_id;
    struct identity identity;
    unsigned board_inputs; /* the enum board_input that it has */
    double sense_ohm;      /* of the typical application */
    int64_t startup_ns;    /* from power until every register holds a measurement, at most */
};

#define PART_REGISTERS(rows) .registers = (rows), .register_count = COUNT_OF(rows)
#define PART_PARAMETERS(rows) .parameters = (rows), .parameter_count = COUNT_OF(rows)
#define PART_SUBCLASSES(rows) .subclasses = (rows), .subclass_count = COUNT_OF(rows)
#define PART_SUBCOMMANDS(rows) .subcommands = (rows), .subcommand_count = COUNT_OF(rows)
#define PART_PINS(rows) .pins = (rows), .pin_count = COUNT_OF(rows)
#define PART_MODES(names) .modes = (names), .mode_count = COUNT_OF(names)

unsigned value_type_size(enum value_type type);
/* The raw numbers that fit. */
void value_type_range(enum value_type type, double *low, double *high);
void parameter_range(const struct parameter *parameter, double *low, double *high);
/* Between a raw value and the parameter's own bytes. Encoding keeps the bits outside the mask. */
double parameter_decode(const struct parameter *parameter, const uint8_t *bytes);
void parameter_encode(const struct parameter *parameter, double raw, uint8_t *bytes);

/* NULL if there is none. An address may be that of either byte of a word. */
const struct chip_register *part_register_at(const struct part *part, unsigned address);
const struct chip_register *part_register_for(const struct part *part, enum register_role role);
const struct parameter *part_parameter_for(const struct part *part, enum parameter_role role);
const struct subclass *part_subclass(const struct part *part, unsigned id);
/* The same, as it was in files of format 1. */
const struct subclass *part_former_subclass(const struct part *part, unsigned id);
const struct subcommand *part_subcommand(const struct part *part, unsigned code);
/* Whether its registers count volts across the sense resistor, so that a host must know that. */
bool part_scales_with_sense(const struct part *part);
/* A register's value from its bytes in bus order. */
int32_t register_decode(const struct chip_register *reg, const uint8_t *bytes);

static inline unsigned chip_bit_value(const struct chip_bit *bit, int64_t raw)
{
    return (unsigned)(raw >> bit->shift) & ((1U << bit->width) - 1);
}
