/* The tables that more than one file uses. */
#pragma once

#include "models/chips/fields.h"

/*
 * junior_fields.c and it_fields.c. Before these are read the struct is zeroed, and chip.part and
 * chip.notices are set; their `finish` works out whatever else is derived.
 */
extern const struct field_table junior_fields, it_fields;

static inline const struct field_table *fields_of_part(const struct part *part)
{
    return part->family == FAMILY_JUNIOR ? &junior_fields : &it_fields;
}

/* cell_fields.c and pack_fields.c */
extern const struct field_table cell_model_fields, load_fields, pack_fields;
bool ramp_is_modest(const struct ramp *ramp);

/* bus_fields.c */
extern const struct field_table bus_config_fields, bus_fields;

/* bench_fields.c: all of a bench but its chip. */
extern const struct field_table bench_fields;

/* session_fields.c */
extern const struct field_table saved_session_fields;
