/*
 * The steps that use the bus. Each is a function that begins one access or delay per call, and is
 * called again when that has ended. A procedure holds the bus master from its start to its end.
 */
#pragma once

#include "sim/host/driver.h"
#include "sim/scenario/step.h"

struct procedure;

/* Returns PROGRESS_BUSY after beginning something, and PROGRESS_FAILED with the error set. */
typedef enum progress procedure_fn(struct procedure *procedure, struct bench *bench,
                                   struct error *error);

enum awaited { AWAIT_TIME, AWAIT_DRIVER, AWAIT_TRANSFER };

struct procedure {
    procedure_fn *next;
    const struct step *step;
    enum awaited awaited;
    int64_t wake_ns; /* when to continue, unless a transfer ends first */
    struct driver driver;

    /* For the function's own use; both start at 0. */
    unsigned phase;
    size_t index;

    int32_t value;             /* that a write step sends */
    uint8_t *received;         /* room for what a raw transaction reads */
    struct saved_value result; /* what `as` saves */
};

void procedure_begin(struct procedure *procedure, const struct step *step, const struct part *part);
enum progress procedure_continue(struct procedure *procedure, struct bench *bench,
                                 struct error *error);

/* For procedure functions: each begins something, and returns PROGRESS_BUSY. */
enum progress procedure_read(struct procedure *procedure, uint8_t address, size_t count);
enum progress procedure_write(struct procedure *procedure, uint8_t address, uint32_t value,
                              size_t size);
enum progress procedure_delay(struct procedure *procedure, const struct bench *bench,
                              int64_t delay_ns);

procedure_fn program_eeprom;
