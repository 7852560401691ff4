/*
 * The 103AT thermistor's curve: ln(R / R25) is a parabola in 1 / T through its published values at
 * -20, 25 and 85 C. Another beta stretches that curve.
 */
#pragma once

/* An NTC with the 103AT's shape of curve. With no beta it is a plain resistor. */
struct thermistor {
    double ohm_at_25c; /* INFINITY: none is fitted */
    double beta_k;     /* between 25 and 85 C */
};

#define THERMISTOR_103AT ((struct thermistor){10e3, 3435})

double thermistor_ohm(const struct thermistor *thermistor, double temp_c);
/* What firmware that expects a 103AT makes of a resistance: between -40 and 125 C. */
double thermistor_103at_temp_c(double ohm);
