/* Words the firmware's decisions. Nothing here changes what the gauge does. */
#include "models/chips/junior/firmware.h"

#define JUNIOR_DECIDE(junior, now_ns, why, ...)                                                    \
    DECIDE(&(junior)->chip.notices, now_ns, why, EVIDENCE_DOCUMENTED, __VA_ARGS__)
#define NOT_LEARNED "LMD was not learned: "
#define NOT_TERMINATED "The charge ended without IMIN: "

/* A host has this long after SHIP to let go of the bus, beside the time that it must stay low. */
#define SHIP_GRACE_NS (10 * NS_PER_S)

/* A current in volts across the sense resistor, or a charge in volt-hours. */
static double sensed(const struct junior *junior, double counts)
{
    return counts * junior_variant(junior)->count_v;
}

static double temp_c(const struct junior *junior)
{
    return junior->readings.temp_quarter_k / 4.0 - ZERO_CELSIUS_K;
}

static double cold_limit_c(const struct junior *junior)
{
    return junior_cold_threshold_k(junior) + 1 - ZERO_CELSIUS_K;
}

double junior_soc_pct(const struct junior *junior)
{
    return junior->retained.lmd >= 1 ? 100 * junior->retained.nac / junior->retained.lmd : 0;
}

void junior_explain_jump(struct junior *junior, int64_t now_ns, enum junior_jump cause,
                         double from_pct)
{
    static const struct {
        enum reason reason;
        const char *text;
    } causes[] = {
        [JUNIOR_JUMP_TAPER] = {JUMP_TERMINATION,
                               JUMP_TEXT "the charge tapered at {v}, which sets NAC to LMD. The "
                                         "count was low, as it is until the first full charge"},
        [JUNIOR_JUMP_EDV1] = {JUMP_EMPTY_VOLTAGE,
                              JUMP_TEXT "{v} is at or under EDV1 ({v}), which leaves 6.25 %. LMD "
                                        "was too high for this load, or EDV1 is too high"},
        [JUNIOR_JUMP_EDVF] = {JUMP_EMPTY_VOLTAGE,
                              JUMP_TEXT "{v} is at or under EDVF ({v}), which clears NAC. EDV1 is "
                                        "too close to EDVF for this load"},
        [JUNIOR_JUMP_RESET] = {JUMP_RESET,
                               JUMP_TEXT "a full reset cleared NAC and what was learned. Keep RBI "
                                         "up through a loss of power, or restore NAC with WRTNAC"},
        [JUNIOR_JUMP_HOST] = {JUMP_SETTINGS, JUMP_TEXT "the host set NAC, with WRTNAC or DONE"},
    };
    double to_pct = junior_soc_pct(junior);
    if (!charge_jumped(from_pct, to_pct, 0))
        return;
    int32_t edv_mv = junior_edv_mv(junior, cause == JUNIOR_JUMP_EDV1 ? JUNIOR_SEDV1 : JUNIOR_SEDVF);
    JUNIOR_DECIDE(junior, now_ns, causes[cause].reason, causes[cause].text,
                  .values = {from_pct, to_pct, junior->readings.volt_mv * 1e-3, edv_mv * 1e-3},
                  .magnitude = fabs(to_pct - from_pct));
}

/* What the limits say of the last measurement that the charger's stop cannot have cut short. */
static void explain_no_taper(struct junior *junior, int64_t now_ns)
{
    const struct junior_gauge_spec *spec = &junior_variant(junior)->gauge;
    int32_t current = junior->told.charge_ai[1], volt_mv = junior->told.charge_mv[1];
    if (volt_mv < junior_qualifying_mv(junior))
        JUNIOR_DECIDE(junior, now_ns, TERMINATION_VOLTAGE_TOO_LOW,
                      NOT_TERMINATED "it reached {v}, and QV0 and QV1 in PKCFG ask for {v}. Charge "
                                     "further, or choose a lower voltage there",
                      .values = {volt_mv * 1e-3, junior_qualifying_mv(junior) * 1e-3});
    else if (current >= junior_taper_current(junior))
        JUNIOR_DECIDE(
            junior, now_ns, TERMINATION_CURRENT_ABOVE_TAPER,
            NOT_TERMINATED "it stopped at {a}, and Taper Current is {a}. Charge for "
                           "longer, or raise Taper Current above the charger's cut-off",
            .values = {sensed(junior, current), sensed(junior, junior_taper_current(junior))},
            .sensed = 0x3);
    else
        JUNIOR_DECIDE(junior, now_ns, TERMINATION_TOO_LITTLE_CHARGE,
                      NOT_TERMINATED "it stopped at {a}, before {n} measurements in a row lay from "
                                     "{a} up to Taper Current ({a}). Raise Taper Current",
                      .values = {sensed(junior, current), spec->taper_measurements,
                                 sensed(junior, spec->taper_least_current),
                                 sensed(junior, junior_taper_current(junior))},
                      .sensed = 0xD);
}

void junior_follow_charge(struct junior *junior, int64_t now_ns, int32_t current)
{
    struct junior_told *told = &junior->told;
    int32_t enough = junior_variant(junior)->gauge.taper_measurements + 1;
    if (current > 0) {
        told->charge_ai[1] = told->charge_ai[0];
        told->charge_mv[1] = told->charge_mv[0];
        told->charge_ai[0] = current;
        told->charge_mv[0] = junior->readings.volt_mv;
        told->charge_measurements += told->charge_measurements < enough;
        return;
    }
    if (told->charge_measurements >= enough && !told->tapered)
        explain_no_taper(junior, now_ns);
    told->charge_measurements = 0;
    told->tapered = told->counted_full = false;
}

void junior_explain_taper(struct junior *junior, int64_t now_ns, bool is_full)
{
    if (junior->told.tapered)
        return;
    junior->told.tapered = true;
    if (is_full)
        JUNIOR_DECIDE(
            junior, now_ns, TERMINATION_TAPER,
            "The battery is full: the current fell to {a} at {v}, under Taper Current ({a})",
            .values = {sensed(junior, junior->readings.ai), junior->readings.volt_mv * 1e-3,
                       sensed(junior, junior_taper_current(junior))},
            .sensed = 0x5);
    else
        JUNIOR_DECIDE(junior, now_ns, TERMINATION_TEMPERATURE,
                      "The taper set IMIN but did not fill NAC: the cell was at {c}, and TOFF in "
                      "TCOMP asks for {c} or more. Charge it warmer",
                      .values = {temp_c(junior), cold_limit_c(junior)});
}

void junior_explain_counted_full(struct junior *junior, int64_t now_ns)
{
    if (!junior->told.tapered && !junior->told.counted_full)
        JUNIOR_DECIDE(junior, now_ns, TERMINATION_THRESHOLD,
                      "The battery counts as full before any taper: NAC has reached LMD ({ah})",
                      .values = {sensed(junior, junior->retained.lmd)}, .sensed = 0x1);
    junior->told.counted_full = true;
}

static struct decision refusal(const struct junior *junior, enum reason reason)
{
    const struct junior_readings *readings = &junior->readings;
    switch (reason) {
    case LEARNING_CHARGING:
        return (struct decision){.text = NOT_LEARNED
                                 "{ah} went back in after the battery was full, and the limit is "
                                 "{ah}. Discharge from full to EDV1 without charging",
                                 .values = {sensed(junior, junior->gauge.recharged),
                                            sensed(junior, JUNIOR_MAX_LEARNING_CHARGE)},
                                 .sensed = 0x3};
    case LEARNING_SELF_DISCHARGE:
        return (struct decision){
            .text =
                NOT_LEARNED "self-discharge had taken {n} steps since full and left {pct}. "
                            "It must stay under {n} steps and leave over 6.25 %. Discharge sooner "
                            "after the charge",
            .values = {junior->gauge.self_discharge_steps, junior_soc_pct(junior),
                       JUNIOR_MAX_LEARNING_SELF_DISCHARGE_STEPS}};
    case LEARNING_TEMPERATURE:
        return (struct decision){.text = NOT_LEARNED
                                 "the cell was at {c} at EDV1, and TOFF in TCOMP asks for {c} or "
                                 "more. Repeat the discharge warmer",
                                 .values = {temp_c(junior), cold_limit_c(junior)}};
    case LEARNING_LIGHT_LOAD:
        return (struct decision){.text = NOT_LEARNED
                                 "the load at EDV1 was {a}, and it must be over twice Standby "
                                 "Current, {a}. Discharge harder, or lower Standby Current",
                                 .values = {sensed(junior, readings->ai),
                                            sensed(junior, 2 * junior_initial_standby(junior))},
                                 .sensed = 0x3};
    case LEARNING_FAST_DROP:
        return (struct decision){
            .text = NOT_LEARNED "the voltage had fallen to {v} before EDV1 ({v}) was detected, and "
                                "it must stay above {v}. Use a lighter, steady load, or raise EDV1",
            .values = {readings->volt_mv * 1e-3, junior_edv_mv(junior, JUNIOR_SEDV1) * 1e-3,
                       fmax(junior_edv_mv(junior, JUNIOR_SEDV1) - JUNIOR_FAST_DROP_MV,
                            junior->flags & JUNIOR_EDVF ? junior_edv_mv(junior, JUNIOR_SEDVF) : 0) *
                           1e-3}};
    case LEARNING_RESET:
        return (struct decision){.text = NOT_LEARNED "a reset cleared VDQ after the battery was "
                                                     "full. Charge it fully again"};
    case LEARNING_CHARGE_WRITTEN:
        return (struct decision){.basis = EVIDENCE_ASSUMED,
                                 .text = NOT_LEARNED "WRTNAC cleared VDQ after the battery was "
                                                     "full. Charge it fully again"};
    default:
        return (struct decision){.text = NOT_LEARNED
                                 "EDV1 was reached with VDQ clear, because the discharge did not "
                                 "begin with a full battery. Charge until IMIN sets first"};
    }
}

void junior_refuse_learning(struct junior *junior, int64_t now_ns, enum reason reason)
{
    /* A discharge that lost VDQ on the way has had its reason. */
    bool is_news =
        reason == LEARNING_NOT_FROM_FULL ? !junior->told.disqualified : junior->flags & JUNIOR_VDQ;
    if (!is_news)
        return;
    struct decision decision = refusal(junior, reason);
    decision.reason = reason;
    junior->chip.notices.decide(junior->chip.notices.context, now_ns, &decision);
    junior->told.disqualified = true;
}

void junior_explain_learning(struct junior *junior, int64_t now_ns, double old_lmd, double measured)
{
    if (floor(measured) < junior->retained.lmd)
        JUNIOR_DECIDE(
            junior, now_ns, LEARNING_QUALIFIED,
            "LMD went from {ah} to {ah}. The discharge measured {ah}, but one cycle takes "
            "off an eighth at most, so repeat it",
            .values = {sensed(junior, old_lmd), sensed(junior, junior->retained.lmd),
                       sensed(junior, measured)},
            .sensed = 0x7);
    else
        JUNIOR_DECIDE(junior, now_ns, LEARNING_QUALIFIED,
                      "LMD went from {ah} to {ah}, after a discharge from full to EDV1",
                      .values = {sensed(junior, old_lmd), sensed(junior, junior->retained.lmd)},
                      .sensed = 0x3);
}

void junior_explain_mode(struct junior *junior, int64_t now_ns, int64_t bus_low_since_ns)
{
    JUNIOR_DECIDE(junior, now_ns, POWER_MODE_REQUESTED,
                  "The gauge entered {name} mode, with the bus low for {s}",
                  .values = {ns_to_s(now_ns - bus_low_since_ns)},
                  .names = {junior->chip.part->modes[junior->chip.mode]});
}

void junior_refuse_sleep(struct junior *junior, int64_t now_ns, int64_t bus_low_since_ns)
{
    if (junior->dscc.phase != JUNIOR_COUNTING || junior->told.sleep_refused_ns > bus_low_since_ns)
        return;
    junior->told.sleep_refused_ns = now_ns;
    double filter_v = junior_filter_steps(junior) * junior_variant(junior)->filter_step_v;
    JUNIOR_DECIDE(junior, now_ns, POWER_MODE_CURRENT,
                  "The bus is low, but the gauge stays awake: the current is {a}, and DMF counts "
                  "only what is under {a} as none. Switch the load off, or raise DMF",
                  .values = {sensed(junior, junior->readings.ai), filter_v}, .sensed = 0x3);
}

void junior_watch_ship(struct junior *junior, int64_t now_ns, bool is_last_chance)
{
    struct junior_told *told = &junior->told;
    int64_t waited_ns = now_ns - told->ship_asked_ns;
    if (told->ship_refused ||
        (waited_ns < junior->power.bus_low_ns + SHIP_GRACE_NS && !is_last_chance))
        return;
    told->ship_refused = true;
    JUNIOR_DECIDE(
        junior, now_ns, POWER_MODE_BUS_HIGH,
        "Ship mode was not entered: {s} after SHIP, the bus had not yet been low for {s}. "
        "Hold it low, or switch its pull-up off",
        .values = {ns_to_s(waited_ns), ns_to_s(junior->power.bus_low_ns)});
}
