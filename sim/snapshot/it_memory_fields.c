/* The stored data of an Impedance Track part. */
#include "models/chips/impedance_track/firmware.h"
#include "sim/snapshot/chip_tables.h"

#define T struct it_memory
FIELD_TABLE(it_memory_fields, T, NULL, FIELD_ARRAY(T, bytes), FIELD_ARRAY(T, backup),
            FIELD_ARRAY(T, loaded), FIELD_ARRAY(T, program), FIELD(T, other_rows_sum),
            FIELD_ARRAY(T, writes), FIELD(T, safe_ns, INSTANT), FIELD(T, busy_ns, INSTANT),
            FIELD(T, needs_restore), FIELD(T, failing));
#undef T
