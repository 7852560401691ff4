/* The tables that more than one file uses. */
#pragma once

#include "models/chips/fields.h"

/* cell_fields.c and pack_fields.c */
extern const struct field_table cell_model_fields, load_fields, pack_fields;
bool ramp_is_modest(const struct ramp *ramp);

/* bus_fields.c */
extern const struct field_table bus_config_fields, bus_fields;

/* bench_fields.c: all of a bench but its chip. */
extern const struct field_table bench_fields;

/* session_fields.c */
extern const struct field_table saved_session_fields;
