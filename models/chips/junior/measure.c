/* The firmware's regular update: voltage, temperature and charge, then the gauge. */
#include "models/chips/junior/firmware.h"

#define MAX_SENSE_V 0.1
#define MIN_BAT_V 2.6
#define MAX_BAT_V 4.5
#define MIN_TEMP_C (-20.0)
#define MAX_TEMP_C 70.0
#define UNFILTERED_IDLE_NS (15 * NS_PER_MIN)

enum range { RANGE_SENSE = 1, RANGE_HIGH_BAT = 2, RANGE_LOW_BAT = 4, RANGE_TEMPERATURE = 8 };
enum { MAX_VOLT_MV = 5000 };

/* True once for each excursion. */
static bool has_left(struct junior *junior, enum range range, bool outside)
{
    if (outside == ((junior->outside_ranges & range) != 0))
        return false;
    junior->outside_ranges ^= range;
    return outside;
}

void junior_measure_sense(struct chip *chip, int64_t now_ns, const struct waveform *sense_v)
{
    struct junior *junior = (struct junior *)chip;
    counter_set_input(&junior->counter, now_ns, sense_v);

    double peak_v = waveform_peak(sense_v);
    /* The margin is for rounding in the product of current and resistance. */
    if (has_left(junior, RANGE_SENSE, peak_v > MAX_SENSE_V * (1 + 1e-9)))
        NOTIFY(&chip->notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "the sense resistor drops {v}, and the coulomb counter clips past {v}, so charge "
               "goes uncounted; use a smaller sense resistor",
               .values = {peak_v, MAX_SENSE_V});
}

static void check_ranges(struct junior *junior, int64_t now_ns, const struct chip_inputs *inputs)
{
    double bat_v = inputs->bat_v.level, temp_c = inputs->temp_c;
    if (!junior->outside_ranges && bat_v >= MIN_BAT_V && bat_v <= MAX_BAT_V &&
        temp_c >= MIN_TEMP_C && temp_c <= MAX_TEMP_C)
        return;
    if (has_left(junior, RANGE_HIGH_BAT, bat_v > MAX_BAT_V))
        NOTIFY(&junior->chip.notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "BAT is at {v}, and the gauge is specified up to {v}; lower the charge voltage",
               .values = {bat_v, MAX_BAT_V});
    /* Every pack passes through here on its way to a reset, so it is nobody's mistake. */
    if (has_left(junior, RANGE_LOW_BAT, bat_v < MIN_BAT_V))
        NOTIFY(&junior->chip.notices, now_ns, RULE_NOT_MODELLED,
               "BAT fell to {v}; under {v} silicon may misread or reset, while the model keeps its "
               "accuracy down to the reset threshold",
               .values = {bat_v, MIN_BAT_V});
    if (has_left(junior, RANGE_TEMPERATURE, temp_c < MIN_TEMP_C || temp_c > MAX_TEMP_C))
        NOTIFY(&junior->chip.notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "the die is at {c}, and the gauge is specified from {c} to {c}; keep the pack "
               "inside that range, or distrust the readings",
               .values = {temp_c, MIN_TEMP_C, MAX_TEMP_C});
}

static void convert(struct junior *junior, int64_t now_ns, const struct chip_inputs *inputs)
{
    double step_mv = junior_variant(junior)->voltage.step * 1e3;
    int32_t code = adc_convert(&junior->voltage_adc, &inputs->bat_v, now_ns);
    junior->readings.volt_mv = clamp_int((int64_t)(code * step_mv + 0.5), 0, MAX_VOLT_MV);

    int32_t quarter_k = adc_die_temperature(&junior->temperature_adc, inputs->temp_c);
    if (quarter_k != junior->readings.temp_quarter_k)
        counter_set_temperature(&junior->counter, now_ns, inputs->temp_c);
    junior->readings.temp_quarter_k = quarter_k;
    check_ranges(junior, now_ns, inputs);
}

void junior_measure_reset(struct junior *junior, int64_t now_ns)
{
    junior->first_volt_ns = now_ns + junior->update_ns;
    if (junior_has_dscc(junior))
        junior_dscc_reset(junior, now_ns);
    else
        junior_vfc_reset(junior, now_ns);
}

void junior_measure_resume(struct junior *junior, int64_t now_ns)
{
    junior->next_ns = now_ns + junior->update_ns;
    if (junior_has_dscc(junior))
        junior_dscc_resume(junior, now_ns);
    else
        counter_start(&junior->counter, now_ns, false);
}

void junior_measure_step(struct junior *junior, int64_t now_ns, const struct chip_inputs *inputs)
{
    bool has_dscc = junior_has_dscc(junior);
    if (has_dscc && junior->dscc.phase != JUNIOR_COUNTING && junior_dscc_prepare(junior, now_ns))
        return;
    junior->next_ns = now_ns + junior->update_ns;
    convert(junior, now_ns, inputs);
    junior_gauge_update(junior, now_ns,
                        has_dscc ? junior_dscc_update(junior, now_ns)
                                 : junior_vfc_update(junior, now_ns));
}

bool junior_measure_idle(const struct junior *junior, int64_t now_ns)
{
    if (junior->dscc.phase != JUNIOR_COUNTING)
        return false;
    if (junior_filter_steps(junior))
        return junior->flags & JUNIOR_NOACT;
    if (junior_has_dscc(junior))
        return junior->readings.ai == 0;
    return now_ns - junior->vfc.earlier_pulse_ns >=
           oscillator_span_ns(&junior->oscillator, UNFILTERED_IDLE_NS);
}
