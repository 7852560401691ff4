/* Resets, the power modes, and the RBI pin that keeps RAM alive without a supply. */
#include "models/chips/junior/firmware.h"

#define RAM_RETENTION_V 1.3
#define SUPPLY_GONE_V 0.3
#define TYPICAL_RBI_LEAK_A 1e-9
#define MAX_RBI_LEAK_A 20e-9

enum { WAKEUPS_PER_ACTIVITY_CHECK = 3 };

static const struct junior_power_spec *spec_of(const struct junior *junior)
{
    return &junior_variant(junior)->power;
}

static double falling_por_v(const struct junior *junior)
{
    return junior->power.por_v - spec_of(junior)->por_hysteresis_v / 2;
}

static double rising_por_v(const struct junior *junior)
{
    return junior->power.por_v + spec_of(junior)->por_hysteresis_v / 2;
}

void junior_power_show_mode(struct junior *junior)
{
    struct chip *chip = &junior->chip;
    chip->supply_a = spec_of(junior)->supply_a[chip->mode];
    chip->wake_on_bus = chip->mode == JUNIOR_ASLEEP || chip->mode == JUNIOR_SHIPPING;
    chip->port_enabled = chip->mode == JUNIOR_ACTIVE || chip->wake_on_bus;
}

static void set_mode(struct junior *junior, enum junior_power_mode mode)
{
    junior->chip.mode = mode;
    junior_power_show_mode(junior);
    if (mode != JUNIOR_ACTIVE) {
        counter_stop(&junior->counter);
        junior->next_ns = NEVER_NS;
    }
}

void junior_power_init(struct junior *junior, const struct chip_setup *setup, struct random *random)
{
    const struct junior_power_spec *spec = spec_of(junior);
    struct junior_power *power = &junior->power;
    power->por_v = spec->por_v + spread_draw(&spec->por_error_v, setup->tolerance, random);
    power->rbi_f = setup->board.rbi_f;
    power->rbi_ohm = setup->board.rbi_ohm;
    power->rbi_leak_a = setup->tolerance == TOLERANCE_RANDOM
                            ? random_between(random, TYPICAL_RBI_LEAK_A, MAX_RBI_LEAK_A)
                            : TYPICAL_RBI_LEAK_A;
    set_mode(junior, JUNIOR_OFF);
    junior->chip.ready_ns = NEVER_NS;
    junior->next_ns = 0;
}

void junior_reset(struct junior *junior, int64_t now_ns, bool full)
{
    int32_t direction = junior_stored(junior, JUNIOR_PKCFG) & JUNIOR_GPIEN;
    junior->mode = (uint8_t)(direction | JUNIOR_GPSTAT | (junior->mode & JUNIOR_POR));
    junior->ctrl = 0;
    junior->ar = 0;
    junior->eeprom.enable = junior->eeprom.latched_address = 0;
    junior->power.ship_armed = junior->power.ignores_activity = false;
    junior->power.awake_until_ns = now_ns;
    set_mode(junior, JUNIOR_ACTIVE);
    junior_gauge_reset(junior, now_ns, full);
    junior_measure_reset(junior, now_ns);
    junior_pins_refresh(junior);
}

static void power_up(struct junior *junior, int64_t now_ns, const struct chip_inputs *inputs)
{
    junior->mode = JUNIOR_POR;
    junior->i2c = (struct junior_i2c){0};
    junior->chip.vcc_low_v = falling_por_v(junior);
    junior->chip.vcc_high_v = INFINITY;
    counter_set_temperature(&junior->counter, now_ns, inputs->temp_c);
    junior_reset(junior, now_ns, !junior->power.ram_valid);
    junior->power.ram_valid = true;
    if (junior->preset.pending)
        junior_preset_finish(junior, now_ns, inputs->bat_v.level);
}

static void catch_up_on_sleep(struct junior *junior, int64_t now_ns)
{
    junior_gauge_slept(junior, now_ns,
                       (int32_t)((now_ns - junior->power.slept_ns) / junior->update_ns));
}

static void power_down(struct junior *junior, int64_t now_ns)
{
    struct junior_power *power = &junior->power;
    if (junior->chip.mode == JUNIOR_ASLEEP)
        catch_up_on_sleep(junior, now_ns);
    if (junior->chip.mode == JUNIOR_SHIPPING && spec_of(junior)->reset_after_ship)
        power->ram_valid = false;
    /* RBI follows VCC down until the reset disconnects it. */
    power->rbi_v = power->vcc_v = falling_por_v(junior);
    power->rbi_ns = now_ns;
    junior->chip.ready_ns = NEVER_NS;
}

/* Where RBI ends up through the resistor to VCC. */
static double rbi_settled_v(const struct junior_power *power)
{
    return power->vcc_v - power->rbi_leak_a * power->rbi_ohm;
}

static void drain_rbi(struct junior_power *power, int64_t now_ns)
{
    double elapsed_s = ns_to_s(now_ns - power->rbi_ns);
    power->rbi_ns = now_ns;
    if (power->rbi_f <= 0)
        return;
    if (power->rbi_ohm > 0)
        power->rbi_v += (power->rbi_v - rbi_settled_v(power)) *
                        expm1(-elapsed_s / (power->rbi_ohm * power->rbi_f));
    else
        power->rbi_v -= power->rbi_leak_a * elapsed_s / power->rbi_f;
}

/* When RAM is lost, if VCC stays where it is. */
static int64_t ram_lost_ns(const struct junior_power *power)
{
    double margin_v = fmax(0, power->rbi_v - RAM_RETENTION_V);
    double left_s = margin_v * power->rbi_f / power->rbi_leak_a;
    if (power->rbi_ohm > 0) {
        double short_v = RAM_RETENTION_V - rbi_settled_v(power);
        if (short_v <= 0)
            return NEVER_NS;
        left_s = power->rbi_ohm * power->rbi_f * log1p(margin_v / short_v);
    }
    return left_s < ns_to_s(LONGEST_RUN_NS) ? power->rbi_ns + s_to_ns(left_s) : NEVER_NS;
}

static enum junior_power_mode unpowered_mode(const struct junior *junior)
{
    if (!spec_of(junior)->has_retention_mode)
        return junior->power.ram_valid ? JUNIOR_HIBERNATING : JUNIOR_OFF;
    if (junior->power.vcc_v > SUPPLY_GONE_V)
        return JUNIOR_HIBERNATING;
    return junior->power.ram_valid ? JUNIOR_RETAINING : JUNIOR_OFF;
}

/* Asks to run again when VCC crosses a level at which something changes. */
static void watch_supply(struct junior *junior)
{
    const struct junior_power *power = &junior->power;
    const double levels_v[] = {SUPPLY_GONE_V, RAM_RETENTION_V + power->rbi_leak_a * power->rbi_ohm};
    junior->chip.vcc_low_v = -INFINITY;
    junior->chip.vcc_high_v = rising_por_v(junior);
    for (size_t i = 0; i < COUNT_OF(levels_v); i++) {
        if (power->vcc_v > levels_v[i])
            junior->chip.vcc_low_v = levels_v[i];
        else
            junior->chip.vcc_high_v = fmin(junior->chip.vcc_high_v, levels_v[i]);
    }
}

static void stay_unpowered(struct junior *junior, int64_t now_ns, double vcc_v)
{
    struct junior_power *power = &junior->power;
    drain_rbi(power, now_ns);
    power->vcc_v = vcc_v;
    int64_t lost_ns = ram_lost_ns(power);
    if (lost_ns <= now_ns)
        power->ram_valid = false;
    set_mode(junior, unpowered_mode(junior));
    if (power->ram_valid)
        junior->next_ns = lost_ns;
    watch_supply(junior);
    junior_pins_refresh(junior);
}

static void wake(struct junior *junior, int64_t now_ns, bool by_timer)
{
    const struct junior_power_spec *spec = spec_of(junior);
    struct junior_power *power = &junior->power;
    catch_up_on_sleep(junior, now_ns);
    set_mode(junior, JUNIOR_ACTIVE);
    junior_measure_resume(junior, now_ns);

    bool is_check = spec->activity_check_ns && power->wakeups % WAKEUPS_PER_ACTIVITY_CHECK == 0;
    int64_t awake_ns = is_check ? spec->activity_check_ns : spec->awake_ns;
    power->ignores_activity = by_timer && spec->activity_check_ns && !is_check;
    power->awake_until_ns =
        now_ns + (by_timer ? oscillator_span_ns(&junior->oscillator, awake_ns) : 0);
    power->wakeups++;
}

static void leave_ship(struct junior *junior, int64_t now_ns)
{
    if (spec_of(junior)->reset_after_ship) {
        junior->mode = 0;
        junior_reset(junior, now_ns, true);
        return;
    }
    set_mode(junior, JUNIOR_ACTIVE);
    junior_measure_reset(junior, now_ns);
}

void junior_power_step(struct junior *junior, int64_t now_ns, const struct chip_inputs *inputs)
{
    bool bus_high = inputs->bus_low_since_ns == NEVER_NS;
    if (!junior->chip.port_enabled) {
        if (now_ns >= junior->next_ns)
            junior->power.ram_valid = false;
        if (inputs->vcc_v >= rising_por_v(junior))
            power_up(junior, now_ns, inputs);
        else
            stay_unpowered(junior, now_ns, inputs->vcc_v);
    } else if (inputs->vcc_v < junior->chip.vcc_low_v) {
        power_down(junior, now_ns);
        stay_unpowered(junior, now_ns, inputs->vcc_v);
    } else if (junior->chip.mode == JUNIOR_SHIPPING) {
        if (bus_high)
            leave_ship(junior, now_ns);
    } else if (bus_high || now_ns >= junior->next_ns) {
        wake(junior, now_ns, !bus_high);
    }
}

void junior_power_rest(struct junior *junior, int64_t now_ns, int64_t bus_low_since_ns)
{
    struct junior_power *power = &junior->power;
    if (now_ns - bus_low_since_ns < power->bus_low_ns || now_ns < junior->chip.ready_ns)
        return;
    if (power->ship_armed) {
        power->ship_armed = false;
        set_mode(junior, JUNIOR_SHIPPING);
        junior_explain_mode(junior, now_ns, bus_low_since_ns);
        return;
    }
    bool is_timed_wakeup = bus_low_since_ns < power->slept_ns;
    if (is_timed_wakeup && now_ns < power->awake_until_ns)
        return;
    if (!(is_timed_wakeup && power->ignores_activity) && !junior_measure_idle(junior, now_ns)) {
        junior_refuse_sleep(junior, now_ns, bus_low_since_ns);
        return;
    }
    if (!is_timed_wakeup || now_ns > power->awake_until_ns)
        power->wakeups = 0;
    set_mode(junior, JUNIOR_ASLEEP);
    if (!is_timed_wakeup)
        junior_explain_mode(junior, now_ns, bus_low_since_ns);
    power->slept_ns = now_ns;
    junior->next_ns = now_ns + oscillator_span_ns(&junior->oscillator, spec_of(junior)->sleep_ns);
}
