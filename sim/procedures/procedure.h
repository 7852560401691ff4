/*
 * The steps that use the bus. Each is a function that begins one access or delay per call, and is
 * called again when that has ended. A procedure holds the bus master from its start to its end.
 */
#pragma once

#include "models/chips/impedance_track/protocol.h"
#include "sim/host/driver.h"
#include "sim/scenario/step.h"

struct procedure;

/* Returns PROGRESS_BUSY after beginning something, and PROGRESS_FAILED with the error set. */
typedef enum progress procedure_fn(struct procedure *procedure, struct bench *bench,
                                   struct error *error);

enum awaited { AWAIT_TIME, AWAIT_DRIVER, AWAIT_TRANSFER };

/* Where `configure` is on an Impedance Track part. */
struct block_edit {
    bool was_sealed;
    unsigned polls;
    uint8_t subclass, block;
    uint8_t bytes[IT_BLOCK_SIZE];
};

struct procedure {
    procedure_fn *next;
    const struct step *step;
    enum awaited awaited;
    int64_t wake_ns; /* when to continue, unless a transfer ends first */
    struct driver driver;
    uint64_t violations_before[RULE_COUNT];

    /* For the function's own use; both start at 0. */
    unsigned phase;
    size_t index;
    struct block_edit edit;

    int32_t value;             /* that a write step sends */
    uint8_t *received;         /* room for what a raw transaction reads */
    struct saved_value result; /* what `as` saves */
};

void procedure_begin(struct procedure *procedure, const struct step *step,
                     const struct bench *bench);
enum progress procedure_continue(struct procedure *procedure, struct bench *bench,
                                 struct error *error);

/* For procedure functions: each begins something, and returns PROGRESS_BUSY. */
enum progress procedure_read(struct procedure *procedure, uint8_t address, size_t count);
enum progress procedure_read_register(struct procedure *procedure, const struct chip_register *reg);
enum progress procedure_write_bytes(struct procedure *procedure, uint8_t address,
                                    const uint8_t *bytes, size_t count);
enum progress procedure_control(struct procedure *procedure, uint16_t subcommand);
enum progress procedure_write(struct procedure *procedure, uint8_t address, uint32_t value,
                              size_t size);
enum progress procedure_delay(struct procedure *procedure, const struct bench *bench,
                              int64_t delay_ns);

/* For a failure's message: what the gauge has refused since the step began, or a fault in force. */
void procedure_add_cause(const struct procedure *procedure, const struct bench *bench,
                         struct buffer *text);

procedure_fn program_eeprom, program_flash, play_flashstream;

/* The line of its file that a `flashstream` step has reached. */
struct location flashstream_place(const struct procedure *procedure);
