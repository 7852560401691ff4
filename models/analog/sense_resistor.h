/* The resistor in the pack's negative lead, which turns current into the gauge's input. */
#pragma once

#include "models/analog/board.h"
#include "models/analog/spread.h"

struct sense_resistor {
    double ohm_at_25c;
    double ohm_per_k;
};

void sense_resistor_init(struct sense_resistor *resistor, const struct board *board,
                         enum tolerance tolerance, struct random *random);

static inline double sense_resistor_ohm(const struct sense_resistor *resistor, double temp_c)
{
    return resistor->ohm_at_25c + resistor->ohm_per_k * (temp_c - 25);
}
