/* The register that a log's heading names, as TI's tools and people abbreviate it. */
#pragma once

#include "models/chips/part.h"

/* What a gauge keeps outside its registers, and its tools log beside them. */
enum logged_origin { ORIGIN_REGISTER, ORIGIN_UPDATE_STATUS, ORIGIN_QMAX, ORIGIN_DOD };

struct named_register {
    enum logged_origin origin;
    const struct chip_register *reg; /* NULL if the heading names nothing; else its description */
    const struct chip_bit *bit;      /* not NULL: only this flag */
    bool is_exact;                   /* spelled as the part's table has it */
    char unit[24];                   /* that the heading gives; may be "" */
};

struct named_register register_named_by(const struct part *part, const char *heading);
/* A bit of the flags or the status, and in `owner` its register. NULL if there is none. */
const struct chip_bit *flag_named(const struct part *part, const char *name,
                                  const struct chip_register **owner);
/* NULL if the part has none. */
const struct parameter *update_status_of(const struct part *part);
/* As opposed to a cycler's, which may have either sign. */
bool names_a_gauges_current(const char *heading);
