/* How a chip is mounted. */
#pragma once

#include <stdbool.h>

#include "models/analog/thermistor.h"

enum board_input {
    BOARD_RBI = 1,
    BOARD_THERMISTOR = 2,
    BOARD_RID = 4,
    BOARD_BAT_GD = 8,
    BOARD_BIN = 16
};

#define TYPICAL_RID_OHM 8e3

struct board {
    double sense_ohm;       /* nominal */
    double sense_error_pct; /* of the part fitted; the bound of a draw under TOLERANCE_RANDOM */
    double sense_drift_ppm_per_k;
    double offset_v;     /* that the layout adds across SRP and SRN */
    double rbi_f;        /* 0: no capacitor */
    double rbi_ohm;      /* from RBI to VCC; 0: none */
    bool external_power; /* the chip stays up with the pack out */
    struct thermistor thermistor;
    double rid_ohm;         /* the pack's identification resistor; INFINITY: none */
    double bin_pullup_ohm;  /* INFINITY: none */
    bool bat_gd_gates_load; /* no current flows while BAT_GD is inactive */
};
