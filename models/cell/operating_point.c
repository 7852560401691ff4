#include "models/cell/operating_point.h"

#include <math.h>

/* Holds held_v if `holds`; else passes current_a + power_w / V - siemens * V. */
struct demand {
    double current_a, power_w, siemens;
    bool holds;
    double held_v;
};

/* Tries a current in the cell. Returns about how many amperes too high it is. */
static inline double try_current(const struct operating_cell *cell, const struct demand *demand,
                                 double cell_a, struct operating_point *point)
{
    point->cell_a = cell_a;
    point->held = demand->holds;
    double volts =
        circuit_advance(cell->model, cell->factors, cell->decay, &cell->start, cell_a, &point->end);
    double arriving_a = cell_a + cell->short_siemens * volts;
    if (demand->holds) {
        const double typical_c_per_v = 8;
        point->voltage_v = demand->held_v;
        point->terminal_a = arriving_a;
        return (volts - demand->held_v) * typical_c_per_v * cell->model->rated_ah;
    }
    point->voltage_v = volts;
    point->terminal_a = demand->current_a - demand->siemens * volts;
    if (demand->power_w != 0)
        point->terminal_a += load_power_a(demand->power_w, volts);
    return arriving_a - point->terminal_a;
}

/* The secant method, kept inside the bracket that it has found so far. */
static void solve(const struct operating_cell *cell, const struct demand *demand,
                  struct operating_point *point)
{
    enum { MOST_TRIES = 200, SECANT_TRIES = 8 };
    const double tolerance_a = 1e-7 * cell->model->rated_ah;
    double low_a = -INFINITY, high_a = INFINITY,
           slope = cell->hint.slope > 0 && cell->hint.held == demand->holds ? cell->hint.slope : 1;
    double cell_a = cell->hint.cell_a;
    double excess_a = try_current(cell, demand, cell_a, point);
    for (int i = 0; i < MOST_TRIES && fabs(excess_a) > tolerance_a; i++) {
        *(excess_a > 0 ? &high_a : &low_a) = cell_a;
        double next_a = cell_a - excess_a / slope;
        bool outside_bracket = next_a <= low_a || next_a >= high_a || (i >= SECANT_TRIES && i % 2);
        if (outside_bracket && isfinite(high_a - low_a))
            next_a = (low_a + high_a) / 2;
        if (next_a == cell_a)
            break;
        double next_excess_a = try_current(cell, demand, next_a, point);
        double secant = (next_excess_a - excess_a) / (next_a - cell_a);
        /* A flat or falling stretch, as past the most power that the cell can give: stride on. */
        slope = secant > slope / 4 ? secant : slope / 4;
        cell_a = next_a;
        excess_a = next_excess_a;
    }
    point->slope = slope;
    /* So that the tolerance does not add up to charge that was never counted. */
    if (cell->short_siemens == 0)
        point->terminal_a = point->cell_a;
}

static inline void draw(const struct operating_cell *cell, struct demand demand,
                        struct operating_point *point)
{
    if (demand.power_w == 0 && demand.siemens == 0 && cell->short_siemens == 0)
        try_current(cell, &demand, demand.current_a, point);
    else
        solve(cell, &demand, point);
}

/* Holds a voltage if that takes current of the given sign (0: either), and else lets go. */
static void hold_voltage(const struct operating_cell *cell, double limit_v, double sign,
                         struct operating_point *point)
{
    solve(cell, &(struct demand){.holds = true, .held_v = limit_v}, point);
    if (sign * point->terminal_a < 0)
        draw(cell, (struct demand){0}, point);
}

static bool still_tapering(const struct operating_cell *cell, const struct load *charger,
                           struct operating_point *point)
{
    hold_voltage(cell, charger->voltage_v, 1, point);
    return point->terminal_a <= (charger->current_a != 0
                                     ? charger->current_a
                                     : load_power_a(charger->power_w, charger->voltage_v));
}

void operating_point_find(const struct operating_cell *cell, const struct load *load,
                          struct operating_point *point)
{
    struct demand demand = {0};
    point->slope = 0;
    switch (load->kind) {
    case LOAD_NONE:
        break;
    case LOAD_CURRENT:
    case LOAD_PULSE:
        demand.current_a = load->current_a;
        break;
    case LOAD_POWER:
        demand.power_w = load->power_w;
        break;
    case LOAD_RESISTANCE:
        demand.siemens = load_siemens(load->resistance_ohm);
        break;
    case LOAD_CHARGER:
        demand.current_a = load->current_a;
        demand.power_w = load->current_a == 0 ? load->power_w : 0;
        if (cell->hint.held && still_tapering(cell, load, point))
            return;
        break;
    case LOAD_HOLD:
        hold_voltage(cell, load->voltage_v, 0, point);
        return;
    }
    draw(cell, demand, point);
    if (load->kind == LOAD_CHARGER && point->voltage_v > load->voltage_v)
        hold_voltage(cell, load->voltage_v, 1, point);
    else if (point->voltage_v < 0 && point->terminal_a < 0)
        hold_voltage(cell, 0, -1, point);
}
