/* What the tables of the chips share. */
#pragma once

#include "models/analog/coulomb_counter.h"
#include "models/core/nanoseconds.h"
#include "sim/bench/snapshot/tables.h"

/* Times that are never NEVER_NS. What a chip has begun may end a little after the longest run. */
#define INSTANT RANGE(0, LONGEST_RUN_NS + NS_PER_DAY)
#define PAST_INSTANT INSTANT, PAST
/* A deadline, which is only compared. */
#define DUE RANGE(0, NEVER_NS)
#define WORD RANGE(0, UINT16_MAX)

/* chip_fields.c */
extern const struct field_table oscillator_fields, counter_fields, adc_fields;
/* Whether a counter that runs will be read at next_ns, before its counts outgrow a register. */
bool counter_is_attended(const struct coulomb_counter *counter, int64_t next_ns);

/* it_memory_fields.c, it_ram_fields.c and gauging_fields.c */
extern const struct field_table it_memory_fields, it_ram_fields, it_lifetime_fields;
extern const struct field_table gauging_fields, gauging_reading_fields;

/* The rest of a struct of which only a few members are saved. */
#define OTHERS_DERIVED(T)                                                                          \
    {                                                                                              \
        .name = "", .size = sizeof(T), .type = FIELD_DERIVED                                       \
    }
