/*
 * Two yardsticks, which make figures comparable between machines. Both cycle the same 1 Ah cell at
 * 0.5 A in steps of 1 s: two RC pairs, resistance that follows charge and temperature, and a
 * thermal mass. Neither has a gauge or a bus. Each gives processor time per simulated second.
 */
#pragma once

/* A bare C loop: the least that a step can cost. */
double reference_floor_s(void);
/* A general circuit simulator. */
double reference_ngspice_s(void);
