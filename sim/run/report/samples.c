#include "sim/run/report/samples.h"

#include "sim/bench/wiring/observe.h"

static void write_row(void *context, const struct bench *bench)
{
    struct samples *samples = context;
    struct csv *csv = &samples->csv;
    struct truth truth = bench_truth(bench);
    samples->last_ns = bench_now_ns(bench);
    csv_seconds(csv, samples->last_ns);
    csv_number(csv, truth.current_a, 7);
    csv_number(csv, truth.voltage_v, 6);
    csv_number(csv, truth.temp_c, 3);
    csv_number(csv, truth.soc_pct, 4);
    const struct chip *chip = bench_chip(bench);
    for (size_t i = 0; i < samples->plan->count; i++) {
        const struct recorded_signal *signal = &samples->plan->signals[i];
        int64_t raw = signal->holder ? (int64_t)chip_parameter(chip, signal->holder)
                                     : chip_peek(chip, signal->reg);
        csv_integer(csv, signal->bit ? chip_bit_value(signal->bit, raw) : raw);
    }
    csv_end_row(csv);
}

struct listener samples_start(struct samples *samples, FILE *stream, const struct record_plan *plan)
{
    *samples = (struct samples){.csv = {stream, .in_row = true}, .plan = plan, .last_ns = -1};
    fputs(SAMPLES_TRUTH_HEADING, stream);
    for (size_t i = 0; i < plan->count; i++)
        csv_text(&samples->csv, plan->signals[i].name);
    csv_end_row(&samples->csv);
    return (struct listener){.context = samples, .on_tick = write_row, .tick_ns = plan->every_ns};
}

void samples_finish(struct samples *samples, const struct bench *bench)
{
    if (bench_now_ns(bench) != samples->last_ns)
        write_row(samples, bench);
}
