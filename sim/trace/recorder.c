#include "sim/trace/recorder.h"

#include <stdlib.h>

#include "sim/bench/observe.h"
#include "sim/scenario/scenario.h"
#include "sim/trace/writer.h"

/* The first channels; the part's pins follow, then its registers. */
enum {
    CURRENT,
    VOLTAGE,
    TEMPERATURE,
    SOC,
    CAPACITY,
    PASSED,
    PULSE_CURRENT,
    PULSE_VOLTAGE,
    MODE,
    FIRST_PIN
};

static const struct {
    const char *name, *long_name;
    enum dimension dimension;
    enum register_role role;
    double counts_per_unit;
    int64_t notable_counts; /* a move of this much earns a row at a chip update */
} truths[MODE] = {
    [CURRENT] = {"current_a", "Current", DIMENSION_CURRENT, ROLE_CURRENT, 1e6, 1000},
    [VOLTAGE] = {"voltage_v", "Voltage", DIMENSION_VOLTAGE, ROLE_VOLTAGE, 1e6, 1000},
    [TEMPERATURE] = {"temp_c", "Temperature", DIMENSION_TEMPERATURE, ROLE_TEMPERATURE, 1e3, 100},
    [SOC] = {"soc_pct", "State of charge", DIMENSION_PERCENT, ROLE_STATE_OF_CHARGE, 1e4, 1000},
    [CAPACITY] = {"capacity_ah", "Capacity", DIMENSION_CHARGE, ROLE_FULL_CAPACITY, 1e6, 1000},
    [PASSED] = {"passed_ah", "Net charge passed", DIMENSION_CHARGE, ROLE_NONE, 1e6, 1000},
    /* Samples seldom fall inside a short pulse. */
    [PULSE_CURRENT] = {"pulse_current_a", "Pulse current", DIMENSION_CURRENT, ROLE_NONE, 1e6, 1000},
    [PULSE_VOLTAGE] = {"pulse_voltage_v", "Pulse voltage", DIMENSION_VOLTAGE, ROLE_NONE, 1e6, 1000},
};

struct trace_recorder {
    struct trace_writer *writer;
    const struct part *part;
    struct record_plan plan;
    bool started;
    int64_t values[]; /* of the last row */
};

static size_t count_channels(const struct part *part)
{
    return FIRST_PIN + part->pin_count + part->register_count;
}

static struct trace_channel register_channel(const struct chip_register *reg)
{
    struct trace_channel channel = {.name = reg->name,
                                    .long_name = reg->long_name,
                                    .kind = CHANNEL_REGISTER,
                                    .scale = reg->scale,
                                    .role = reg->role,
                                    .address = reg->address,
                                    .type = reg->type,
                                    .fields = reg->bits};
    while (reg->bits && reg->bits[channel.field_count].name)
        channel.field_count++;
    return channel;
}

/* NULL when memory runs out. */
static struct trace_channel *list_channels(const struct part *part, struct arena *memory)
{
    struct trace_channel *channels = arena_array(memory, count_channels(part), sizeof *channels);
    struct chip_bit *modes = arena_array(memory, part->mode_count, sizeof *modes);
    if (!channels || !modes)
        return NULL;
    struct trace_channel *next = channels;
    for (size_t i = 0; i < MODE; i++)
        *next++ = (struct trace_channel){
            .name = truths[i].name,
            .long_name = truths[i].long_name,
            .kind = CHANNEL_TRUTH,
            .scale = {.dimension = truths[i].dimension, .unit = 1 / truths[i].counts_per_unit},
            .role = truths[i].role};
    for (size_t i = 0; i < part->mode_count; i++)
        modes[i].name = part->modes[i];
    *next++ = (struct trace_channel){.name = "power_mode",
                                     .long_name = "Power mode",
                                     .kind = CHANNEL_MODE,
                                     .fields = modes,
                                     .field_count = part->mode_count};
    for (size_t i = 0; i < part->pin_count; i++)
        *next++ = (struct trace_channel){.name = part->pins[i].name, .kind = CHANNEL_PIN};
    for (size_t i = 0; i < part->register_count; i++)
        *next++ = register_channel(&part->registers[i]);
    return channels;
}

struct trace_recorder *trace_recorder_open(const char *path, const struct scenario *scenario,
                                           struct error *error)
{
    const struct bench_setup *setup = &scenario->bench;
    struct arena memory = {0};
    struct trace_description description = {.name = scenario->name,
                                            .part = setup->part->name,
                                            .sense_ohm = setup->chip.board.sense_ohm,
                                            .every_ns = scenario->record.every_ns,
                                            .bus = setup->bus.kind,
                                            .has_edges = scenario->record.bus,
                                            .speed_hz = setup->bus.speed_hz,
                                            .pullup_ohm = setup->bus.pullup_ohm,
                                            .capacitance_f = setup->bus.capacitance_f,
                                            .channels = list_channels(setup->part, &memory),
                                            .channel_count = count_channels(setup->part)};
    struct trace_recorder *recorder =
        calloc(1, sizeof *recorder + description.channel_count * sizeof *recorder->values);
    struct trace_writer *writer = NULL;
    if (recorder && description.channels)
        writer = trace_writer_open(path, &description, error);
    else
        fail(error, "%s: out of memory", path);
    arena_free(&memory);
    if (!writer) {
        free(recorder);
        return NULL;
    }
    recorder->writer = writer;
    recorder->part = setup->part;
    recorder->plan = scenario->record;
    return recorder;
}

static void measure_truth(const struct bench *bench, int64_t *counts)
{
    struct truth truth = bench_truth(bench);
    struct pulse_truth pulse = bench_pulse_truth(bench);
    const double quantities[MODE] = {
        [CURRENT] = truth.current_a,       [VOLTAGE] = truth.voltage_v,
        [TEMPERATURE] = truth.temp_c,      [SOC] = truth.soc_pct,
        [CAPACITY] = truth.capacity_ah,    [PASSED] = truth.passed_ah,
        [PULSE_CURRENT] = pulse.current_a, [PULSE_VOLTAGE] = pulse.voltage_v};
    for (size_t i = 0; i < MODE; i++) {
        double exact = quantities[i] * truths[i].counts_per_unit;
        counts[i] = fabs(exact) < 1e18 ? (int64_t)(exact + copysign(0.5, exact)) : TRACE_UNKNOWN;
    }
}

static bool update(int64_t *kept, int64_t value)
{
    bool changed = *kept != value;
    *kept = value;
    return changed;
}

/* Returns whether anything has changed. */
static bool peek_chip(struct trace_recorder *recorder, const struct chip *chip)
{
    const struct part *part = recorder->part;
    int64_t *next = &recorder->values[MODE];
    bool changed = update(next++, chip->mode);
    for (size_t i = 0; i < part->pin_count; i++)
        changed |= update(next++, chip->pin_levels >> i & 1);
    for (size_t i = 0; i < part->register_count; i++)
        changed |= update(next++, chip_peek(chip, &part->registers[i]));
    return changed;
}

static void record_row(void *context, const struct bench *bench)
{
    struct trace_recorder *recorder = context;
    int64_t now_ns = bench_now_ns(bench);
    if (!recorder->started) {
        recorder->started = true;
        peek_chip(recorder, bench_chip(bench));
        for (enum line line = 0; recorder->plan.bus && line < LINE_COUNT; line++)
            trace_write_edge(recorder->writer, now_ns, line, bench_line_high(bench, line));
    }
    measure_truth(bench, recorder->values);
    trace_write_row(recorder->writer, now_ns, recorder->values);
}

static bool truth_has_moved(const struct trace_recorder *recorder, const struct bench *bench)
{
    int64_t counts[MODE];
    measure_truth(bench, counts);
    for (size_t i = 0; i < MODE; i++)
        if (step_between(recorder->values[i], counts[i]) / 2 >= (uint64_t)truths[i].notable_counts)
            return true;
    return false;
}

static void on_chip(void *context, const struct bench *bench)
{
    struct trace_recorder *recorder = context;
    if (peek_chip(recorder, bench_chip(bench)) || truth_has_moved(recorder, bench))
        record_row(recorder, bench);
}

static void on_edge(void *context, int64_t time_ns, enum line line, bool high)
{
    trace_write_edge(((struct trace_recorder *)context)->writer, time_ns, line, high);
}

static void on_mark(void *context, const struct mark *mark)
{
    trace_write_mark(((struct trace_recorder *)context)->writer, mark);
}

struct listener trace_recorder_listener(struct trace_recorder *recorder)
{
    return (struct listener){.context = recorder,
                             .on_edge = recorder->plan.bus ? on_edge : NULL,
                             .on_chip = on_chip,
                             .on_load = record_row,
                             .on_mark = on_mark,
                             .on_tick = record_row,
                             .tick_ns = recorder->plan.every_ns};
}

bool trace_recorder_close(struct trace_recorder *recorder, const struct bench *bench,
                          struct error *error)
{
    bool written = true;
    if (bench) {
        peek_chip(recorder, bench_chip(bench));
        record_row(recorder, bench);
        written = trace_writer_close(recorder->writer, error);
    } else {
        trace_writer_discard(recorder->writer);
    }
    free(recorder);
    return written;
}
