/* Kinds of physical quantity, and how a chip's raw numbers map onto them. */
#pragma once

#include <stdbool.h>

/* A double of each dimension is in the unit named here, in the whole program and in reports. */
enum dimension {
    DIMENSION_NONE,
    DIMENSION_TIME,             /* s */
    DIMENSION_VOLTAGE,          /* V */
    DIMENSION_CURRENT,          /* A */
    DIMENSION_CHARGE,           /* Ah */
    DIMENSION_POWER,            /* W */
    DIMENSION_ENERGY,           /* Wh */
    DIMENSION_RESISTANCE,       /* ohm */
    DIMENSION_CAPACITANCE,      /* F */
    DIMENSION_FREQUENCY,        /* Hz */
    DIMENSION_TEMPERATURE,      /* degrees Celsius */
    DIMENSION_TEMPERATURE_STEP, /* K, a difference */
    DIMENSION_PERCENT,          /* % */
    DIMENSION_PERCENT_PER_DAY,  /* %/day */
    DIMENSION_COUNT
};

enum scale_law {
    SCALE_LINEAR,        /* raw * unit + offset */
    SCALE_PER_SENSE_OHM, /* raw * unit / the sense resistor */
    SCALE_RECIPROCAL     /* unit / raw */
};

struct scale {
    enum dimension dimension; /* DIMENSION_NONE: the raw number is all there is */
    double unit;
    double offset;
    enum scale_law law;
};

double scale_to_quantity(const struct scale *scale, double raw, double sense_ohm);
/* Not rounded. */
double scale_to_raw(const struct scale *scale, double quantity, double sense_ohm);
