#include "models/bus/wire.h"

static int64_t bounded_ns(double seconds)
{
    return s_to_ns(fmin(seconds, ns_to_s(LONGEST_RUN_NS) / 4));
}

/* Where the pull-up and the pull-down balance. Negative if the pull-down wins all the way. */
static double balance_v(const struct port_pins *pins, const struct bus_config *config)
{
    if (isinf(config->pullup_ohm))
        return 0;
    return config->pullup_v - pins->pulldown_a * config->pullup_ohm;
}

static void work_out_rise(struct wires *wires, const struct bus_config *config)
{
    double final_v = balance_v(&wires->pins, config);
    wires->rest_v = fmax(final_v, 0);
    wires->can_rise = final_v > wires->pins.high_v;
    wires->rise_ns = 0;
    if (wires->can_rise) {
        double tau_s = config->pullup_ohm * config->capacitance_f;
        wires->rise_ns = bounded_ns(tau_s * log(final_v / (final_v - wires->pins.high_v)));
    }
}

/* When a released line at from_v will read as low. */
static int64_t sag_time_ns(const struct port_pins *pins, const struct bus_config *config,
                           int64_t now_ns, double from_v)
{
    double final_v = balance_v(pins, config);
    double drop_v = fmax(from_v - pins->low_v, 0);
    if (final_v >= pins->low_v)
        return NEVER_NS;
    if (!isinf(config->pullup_ohm)) {
        double tau_s = config->pullup_ohm * config->capacitance_f;
        return now_ns + bounded_ns(tau_s * log1p(drop_v / (pins->low_v - final_v)));
    }
    if (pins->pulldown_a <= 0)
        return NEVER_NS;
    return now_ns + bounded_ns(config->capacitance_f * drop_v / pins->pulldown_a);
}

void wires_init(struct wires *wires, const struct port_pins *pins, const struct bus_config *config)
{
    *wires = (struct wires){.pins = *pins};
    work_out_rise(wires, config);
    for (enum line line = 0; line < LINE_COUNT; line++) {
        wires->line[line].edge_ns = NEVER_NS;
        wires->line[line].high = wires->can_rise || !wires_exist(config->kind, line);
    }
}

void wires_rewire(struct wires *wires, int64_t now_ns, const struct bus_config *config)
{
    int64_t sag_ns = sag_time_ns(&wires->pins, config, now_ns, wires->rest_v);
    work_out_rise(wires, config);
    for (enum line line = 0; line < LINE_COUNT; line++) {
        struct wire *wire = &wires->line[line];
        if (wire->pulled || !wires_exist(config->kind, line))
            continue;
        if (!wire->high)
            wire->edge_ns = wires->can_rise ? now_ns + wires->rise_ns : NEVER_NS;
        else if (wire->edge_ns == NEVER_NS || sag_ns == NEVER_NS)
            wire->edge_ns = sag_ns;
    }
}

double wires_i2c_rise_ns(const struct bus_config *config)
{
    return log(0.7 / 0.3) * config->pullup_ohm * config->capacitance_f * 1e9;
}
