/* The schematic, and the loop that advances time. */
#include "sim/bench/wiring/bench.h"

#include <string.h>

#include "sim/bench/wiring/internal.h"

enum { STEPS_PER_BEAT = 8192 };

#define EXTERNAL_SUPPLY_V 3.7

static void make_chip(struct bench *bench, const struct bench_setup *setup)
{
    struct chip *chip = bench->chip;
    chip->part = setup->part;
    setup->part->ops->init(chip, &setup->chip);
    for (size_t i = 0; i < setup->setting_count; i++)
        setting_store(&setup->settings[i], chip);
    for (unsigned pin = 0; pin < MAX_PINS; pin++)
        bench->pins[pin].floating = true;
}

void bench_link(struct bench *bench)
{
    struct notice_sink sink = {bench_receive_notice, bench};
    bench->steps_to_beat = STEPS_PER_BEAT;
    bench->tick_ns = NEVER_NS;
    bench->chip = &bench->any_chip.chip;
    bench->chip->notices = sink;
    bench->bus.links = (struct bus_links){.ops = &bench_port, .device = bench, .notices = sink};
}

/* The chip draws from the seed itself. Returns what is left for the board. */
static struct random split_seed(struct bench *bench, uint64_t seed)
{
    struct random random = {~seed};
    bench->faults.random = random_split(&random);
    return random;
}

void bench_seed_faults(struct bench *bench, uint64_t seed)
{
    split_seed(bench, seed);
}

void bench_init(struct bench *bench, const struct bench_setup *setup)
{
    memset(bench, 0, sizeof *bench);
    bench_link(bench);
    bench->battery_present = true;
    bench->board = setup->chip.board;
    bench->ambient_c = (struct ramp){.from = setup->ambient_c, .to = setup->ambient_c};
    bench->supply_v = (struct ramp){.from = setup->pack.supply_v, .to = setup->pack.supply_v};

    struct random random = split_seed(bench, setup->chip.seed);
    bench->faults.deadline_ns = NEVER_NS;

    struct bus_links links = bench->bus.links;
    pack_init(&bench->pack, &setup->pack, setup->ambient_c, 0);
    sense_resistor_init(&bench->resistor, &bench->board, setup->chip.tolerance, &random);
    make_chip(bench, setup);
    bus_init(&bench->bus, &setup->bus, setup->part->i2c, setup->part->hdq, &links);
    bench->vcc_ns = 0;
}

/* The supply that the cell, the board and any fault give the chip. */
static double vcc_v_of(const struct bench *bench, double cell_v)
{
    if (fault_active(&bench->faults, FAULT_BROWN_OUT))
        return bench->faults.by_kind[FAULT_BROWN_OUT].fault.voltage_v;
    if (!bench->battery_present)
        return bench->board.external_power ? EXTERNAL_SUPPLY_V : 0;
    return cell_v;
}

struct pulse_truth bench_pulse_truth(const struct bench *bench)
{
    const struct pack_span *span = &bench->pack.span;
    if (!span->current_a.period_ns)
        return (struct pulse_truth){0};
    return (struct pulse_truth){.current_a = span->current_a.pulse_level,
                                .voltage_v =
                                    pack_level_v(&bench->pack, bench->now_ns) + span->pulse_step_v};
}

static double lowest_vcc_v(const struct bench *bench, double between_pulses_v)
{
    const struct pack_span *span = &bench->pack.span;
    bool dips = span->current_a.period_ns && span->pulse_step_v < 0;
    return vcc_v_of(bench, between_pulses_v + (dips ? span->pulse_step_v : 0));
}

static bool inside_window(const struct chip *chip, double vcc_v)
{
    return vcc_v >= chip->vcc_low_v && vcc_v <= chip->vcc_high_v;
}

static int64_t vcc_leaves_ns(const struct bench *bench)
{
    int64_t inside_ns = bench->now_ns;
    int64_t outside_ns = bench->pack.span.to_ns;
    if (outside_ns == NEVER_NS ||
        !inside_window(bench->chip, lowest_vcc_v(bench, pack_level_v(&bench->pack, inside_ns))))
        return NEVER_NS;
    while (outside_ns - inside_ns > NS_PER_US) {
        int64_t middle_ns = inside_ns + (outside_ns - inside_ns) / 2;
        if (inside_window(bench->chip, lowest_vcc_v(bench, pack_level_v(&bench->pack, middle_ns))))
            inside_ns = middle_ns;
        else
            outside_ns = middle_ns;
    }
    return outside_ns;
}

/* Finds when VCC will leave the window in which the chip does not need to know of it. */
static inline void watch_vcc(struct bench *bench)
{
    bool stays = inside_window(bench->chip, lowest_vcc_v(bench, bench->pack.span.voltage_v[1]));
    bench->vcc_ns = stays ? NEVER_NS : vcc_leaves_ns(bench);
}

static void note_protector(struct bench *bench)
{
    bench->cut_off = bench->pack.span.cut_off;
    bench_mark(bench, &(struct mark){.kind = MARK_NOTE,
                                     .time_ns = bench->now_ns,
                                     .name = "protector",
                                     .text = bench->cut_off ? "the protector cut the load off"
                                                            : "the protector released"});
}

void bench_follow_pack(struct bench *bench)
{
    const struct pack_span *span = &bench->pack.span;
    struct chip *chip = bench->chip;
    double ohm = sense_resistor_ohm(&bench->resistor, span->temp_c[0]);
    struct waveform sense_v = span->current_a;
    sense_v.level *= ohm;
    sense_v.pulse_level *= ohm;
    bench->events |= BENCH_CELL;
    if (!waveform_equal(&sense_v, &bench->sense_v)) {
        bench->sense_v = sense_v;
        chip->part->ops->sense(chip, bench->now_ns, &sense_v);
    }
    if (span->cut_off != bench->cut_off)
        note_protector(bench);
    if (inside_window(chip, lowest_vcc_v(bench, span->voltage_v[0])) &&
        bench->vcc_ns > bench->now_ns)
        watch_vcc(bench);
    else
        bench->vcc_ns = bench->now_ns;
}

static void follow_gate(struct bench *bench)
{
    bench_tell_load(bench);
    bench->gate = bench->chip->gate;
    bench_connect_load(bench);
    bench_tell_load(bench);
}

void bench_follow_chip(struct bench *bench)
{
    struct chip *chip = bench->chip;
    if (chip->port_enabled != bench->port_enabled || chip->clock_ratio != bench->clock_ratio) {
        bench->port_enabled = chip->port_enabled;
        bench->clock_ratio = chip->clock_ratio;
        bus_set_slave(&bench->bus, bench->now_ns, chip->port_enabled, chip->clock_ratio);
    }
    bench->bus.watch_idle = chip->wake_on_bus;
    if (chip->hdq_interrupt) {
        chip->hdq_interrupt = false;
        bus_interrupt_host(&bench->bus, bench->now_ns);
    }
    if (bench->board.bat_gd_gates_load && chip->gate != bench->gate)
        follow_gate(bench);
    double drain_a = bench->battery_present ? chip->supply_a : 0;
    if (drain_a != bench->drain_a) {
        bench->drain_a = drain_a;
        pack_set_drain(&bench->pack, bench->now_ns, drain_a);
        bench_follow_pack(bench);
    }
    if (chip->updated) {
        chip->updated = false;
        bench->events |= BENCH_CHIP;
        if (bench->chip_listeners)
            bench_tell_chip(bench);
    }
}

void bench_run_chip(struct bench *bench)
{
    const struct pack_span *span = &bench->pack.span;
    double cell_v = pack_level_v(&bench->pack, bench->now_ns);
    struct chip_inputs inputs = {
        .bat_v = span->current_a,
        .vcc_v = lowest_vcc_v(bench, cell_v),
        .temp_c = pack_temp_c(&bench->pack, bench->now_ns),
        .rid_ohm = bench->board.rid_ohm,
        .battery_present = bench->battery_present,
        .bus_low_since_ns = bus_low_since_ns(&bench->bus),
    };
    inputs.bat_v.level = vcc_v_of(bench, cell_v);
    inputs.bat_v.pulse_level = vcc_v_of(bench, cell_v + span->pulse_step_v);
    bench->chip->part->ops->run(bench->chip, bench->now_ns, &inputs);
    watch_vcc(bench);
    bench_follow_chip(bench);
}

static void run_bus(struct bench *bench, int64_t limit_ns)
{
    struct bus *bus = &bench->bus;
    bool was_busy = bus_busy(bus);
    bench->bus_limit_ns = limit_ns;
    bench->now_ns = bus_run(bus, limit_ns);
    if (was_busy && !bus_busy(bus))
        bench->events |= BENCH_MASTER;
    if (bus->watch_idle && bus_idle(bus))
        bench_run_chip(bench);
    else
        bench_follow_chip(bench);
}

static int64_t models_deadline_ns(const struct bench *bench)
{
    return min_ns(min_ns(bench->pack.span.to_ns, bench->faults.deadline_ns),
                  min_ns(bench->chip->deadline_ns, bench->vcc_ns));
}

static void run_models(struct bench *bench)
{
    if (bench->pack.span.to_ns <= bench->now_ns) {
        pack_step(&bench->pack);
        bench_follow_pack(bench);
    }
    if (bench->faults.deadline_ns <= bench->now_ns)
        faults_run(bench);
    if (min_ns(bench->chip->deadline_ns, bench->vcc_ns) <= bench->now_ns)
        bench_run_chip(bench);
}

int64_t bench_deadline_ns(const struct bench *bench)
{
    return max_ns(bench->now_ns, min_ns(models_deadline_ns(bench), bus_deadline_ns(&bench->bus)));
}

unsigned bench_advance(struct bench *bench, int64_t limit_ns, unsigned events)
{
    if (bench->watch_lines != ((events & BENCH_LINE) != 0)) {
        bench->watch_lines = !bench->watch_lines;
        bench_link_edges(bench);
    }
    while (!(bench->events & events)) {
        int64_t due_ns = max_ns(models_deadline_ns(bench), bench->now_ns);
        int64_t next_ns = min_ns(due_ns, limit_ns);
        /* A tick comes last at its time, so it waits until time is about to move on. */
        bool ticks = bench->tick_ns < next_ns;
        if (ticks)
            next_ns = bench->tick_ns;

        if (bus_deadline_ns(&bench->bus) <= next_ns) {
            run_bus(bench, next_ns);
        } else {
            bench->now_ns = next_ns;
            if (ticks)
                bench_tick(bench);
            else if (next_ns == due_ns)
                run_models(bench);
            else
                return 0;
        }
        if (--bench->steps_to_beat == 0) {
            bench->steps_to_beat = STEPS_PER_BEAT;
            bench->events |= BENCH_BEAT;
        }
    }
    unsigned happened = bench->events & events;
    bench->events &= ~happened;
    return happened;
}

void bench_pause(struct bench *bench)
{
    bench->events |= BENCH_PAUSE;
    bench->bus.yield = true;
}

void bench_finish(struct bench *bench)
{
    bench_finish_port(bench);
    if (bench->chip->part->ops->finish)
        bench->chip->part->ops->finish(bench->chip, bench->now_ns);
    if (bench->tick_ns <= bench->now_ns)
        bench_tick(bench);
}

bool bench_claim_master(struct bench *bench, const void *owner)
{
    if (!bench->master_owner)
        bench->master_owner = owner;
    return bench->master_owner == owner;
}

void bench_release_master(struct bench *bench, const void *owner)
{
    if (bench->master_owner == owner) {
        bench->master_owner = NULL;
        bench->events |= BENCH_MASTER;
    }
}
