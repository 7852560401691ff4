/* A run that is saved and restored goes on as one that is not, for any part at any instant. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "models/chips/impedance_track/it.h"
#include "models/core/numbers.h"
#include "tests/sim/bench/snapshot/runs.h"
#include "tests/support/check.h"
#include "tests/support/choices.h"

enum { RUNS_PER_CHIP = 12, TEXT_SIZE = 2000 };

#define ONE_OF(random, choices) (choices)[random_bits(random) % COUNT_OF(choices)]

static const char *polled(const struct part *part)
{
    return part->family == &junior_family ? "VOLT, NAC, FLAGS" : "Voltage, CONTROL_STATUS, Flags";
}

static int started_s(const struct part *part)
{
    return (int)ceil(ns_to_s(part->startup_ns));
}

static const char *const changes[] = {
    "discharge: 1 C",
    "discharge: {power: 2 W}",
    "discharge: {resistance: 8 Ohm}",
    "discharge: {pulse: {high: 1.5 A, low: 100 mA, width: 577 us, period: 4615 us}}",
    "discharge: {pulse: {high: 1 A, width: 700 ms, period: 2 s}}",
    "discharge: 20 C",
    "charge: {current: 0.5 C}",
    "rest: 0 s",
    "set: {ambient: 5 degC, over: 20 min}",
    "set: {pullup: off}",
    "fault: {kind: nack, rate: 30 %}",
    "fault: {kind: bit-flip, register: 0x08, rate: 50 %}",
    "fault: {kind: bounce, for: 30 ms}",
    "fault: {kind: stuck-low, for: 3 s}",
    "fault: {kind: brown-out, for: 20 ms}",
    "fault: {kind: internal-short, for: 1 min}",
    "fault: tab-disconnect",
    "fault: flash-failure",
    "battery: remove",
    "battery: insert",
    "battery: {swap: {model: nca-18650, soc: 30 %}}",
};

/* The ways in which an instant can be awkward. */
enum moment { MID_I2C, MID_HDQ, MID_FLASH, STARTING, ASLEEP, PULSING, FAULTY, MOMENT_COUNT };

static unsigned moments_of(const struct bench *bench)
{
    const struct chip *chip = &bench->any_chip.chip;
    const bool holds[MOMENT_COUNT] = {
        [MID_I2C] = bus_busy(&bench->bus) && bench->bus.config.kind == BUS_I2C,
        [MID_HDQ] = bus_busy(&bench->bus) && bench->bus.config.kind == BUS_HDQ,
        [MID_FLASH] = chip->part->family == &impedance_track_family &&
                      ((const struct it *)chip)->memory.busy_ns > bench->now_ns,
        [STARTING] = chip->ready_ns != NEVER_NS && chip->ready_ns > bench->now_ns,
        [ASLEEP] = strcmp(chip->part->modes[chip->mode], "sleep") == 0,
        [PULSING] = bench->load.kind == LOAD_PULSE,
        [FAULTY] = bench->faults.active != 0,
    };
    unsigned moments = 0;
    for (unsigned i = 0; i < MOMENT_COUNT; i++)
        moments |= (unsigned)holds[i] << i;
    return moments;
}

/* A digest of every edge, register and true value after an instant. */
struct witness {
    int64_t after_ns;
    struct random digest;
};

static void note(struct witness *witness, int64_t time_ns, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (time_ns > witness->after_ns)
        witness->digest.state = random_bits(&witness->digest) ^ bits ^ (uint64_t)time_ns;
}

static void note_edge(void *witness, int64_t time_ns, enum line line, bool high)
{
    note(witness, time_ns, 2 * line + high);
}

static void note_chip(void *witness, const struct bench *bench)
{
    const struct part *part = bench->chip->part;
    struct truth truth = bench_truth(bench);
    const double values[] = {truth.current_a, truth.voltage_v,   truth.temp_c,
                             truth.soc_pct,   truth.capacity_ah, truth.passed_ah};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        note(witness, bench->now_ns, values[i]);
    for (size_t i = 0; i < part->register_count; i++)
        note(witness, bench->now_ns, chip_peek(bench->chip, &part->registers[i]));
}

static uint64_t witnessed(const char *text, int64_t after_ns)
{
    struct witness witness = {after_ns, {0}};
    run_scenario(text, &(struct listener){&witness, .on_edge = note_edge, .on_chip = note_chip});
    return witness.digest.state;
}

/* `setup` is what a restored run leaves out, and `host` what it keeps. Returns the moments. */
static unsigned check_resumes(const char *setup, const char *host, const char *before,
                              const char *after)
{
    int64_t saved_ns =
        run_scenario(text_of("%s%ssteps:\n%s- save: mid\n", setup, host, before), NULL);
    unsigned moments = moments_of(&snapshot_in("mid")->bench);
    const char *whole = text_of("%s%ssteps:\n%s%s- save: whole\n", setup, host, before, after);
    uint64_t expected = witnessed(whole, saved_ns);
    uint64_t resumed =
        witnessed(text_of("restore: mid\n%ssteps:\n%s- save: resumed\n", host, after), saved_ns);
    if (strcmp(file_text(scratch_path("whole")), file_text(scratch_path("resumed"))) != 0 ||
        resumed != expected)
        fail_msg("it differs if saved at %" PRId64 " ns:\n%s\n%s", saved_ns, whole,
                 shell("diff -U2 whole resumed | head -40").out);
    return moments;
}

/* Waits are spread evenly over the decades up to longest_s. */
static const char *random_steps(struct random *random, double longest_s)
{
    char text[TEXT_SIZE];
    struct buffer steps = BUFFER_OVER(text);
    for (uint64_t left = 1 + random_bits(random) % 4; left > 0; left--)
        buffer_add(&steps, "- %s\n- wait: %" PRId64 " ns\n", ONE_OF(random, changes),
                   s_to_ns(longest_s * pow(10, random_between(random, -3.5, 0))));
    return text_of("%s", text);
}

static unsigned check_random_run(struct random *random, const struct chip_choice *choice,
                                 unsigned run)
{
    static const char *const presets[] = {"factory", "golden"};
    /* Long runs, busy ones, and those whose converters are slow to simulate. */
    static const struct {
        double longest_s;
        const char *every, *converters;
    } paces[] = {
        {5000, NULL, "fast"}, {300, "7 s", "fast"}, {1, "1 ms", "fast"}, {1, "3 ms", "cycle"}};
    size_t pace = run % COUNT_OF(paces);
    const char *setup = text_of("seed: %" PRIu64 "\ncell: {soc: %d %%}\n"
                                "chip: {part: %s, preset: %s, tolerance: random, converters: %s}\n",
                                random_bits(random), (int)random_between(random, 5, 100),
                                choice->keys, ONE_OF(random, presets), paces[pace].converters);
    const char *host = paces[pace].every ? text_of("host: {poll: {every: %s, read: [%s]}}\n",
                                                   paces[pace].every, polled(choice->part))
                                         : "";
    const char *before = random_steps(random, paces[pace].longest_s);
    const char *after = random_steps(random, paces[pace].longest_s);
    return check_resumes(setup, host,
                         text_of("- wait: %d s\n%s", run % 3 ? started_s(choice->part) : 0, before),
                         text_of("- wait: 3 s\n%s", after));
}

TEST(any_part_resumes_at_any_instant)
{
    const char *seed = getenv("BQSIM_TEST_SEED");
    struct random random = {seed ? strtoull(seed, NULL, 0) : 1};
    unsigned moments = 0;
    FOR_EACH_CHOICE (choice)
        for (unsigned run = 0; run < RUNS_PER_CHIP; run++)
            moments |= check_random_run(&random, choice, run);
    assert_true(seed || (moments | 1U << MID_FLASH) == (1U << MOMENT_COUNT) - 1);
}

TEST(every_part_resumes_in_the_middle_of_a_poll)
{
    struct random random = {1};
    FOR_EACH_CHOICE (choice) {
        const char *setup = text_of("chip: {part: %s, tolerance: random}\n", choice->keys);
        const char *host =
            text_of("host: {poll: {every: 1 us, read: [%s]}}\n", polled(choice->part));
        unsigned moments = 0;
        for (int run = 0; run < 4; run++) {
            int64_t wait_ns = s_to_ns(started_s(choice->part) + random_between(&random, 0, 0.1));
            moments |= check_resumes(setup, host, text_of("- wait: %" PRId64 " ns\n", wait_ns),
                                     "- read: 0x08\n- wait: 50 ms\n");
        }
        assert_true(moments & (1U << MID_I2C | 1U << MID_HDQ));
    }
}

TEST(a_flash_write_goes_on_or_is_lost_as_it_would_have_been)
{
    static const char *const sequels[] = {"- control: CONTROL_STATUS\n- wait: 2 s\n",
                                          "- fault: brown-out\n- wait: 5 s\n"};
    for (size_t i = 0; i < COUNT_OF(sequels); i++)
        assert_true(check_resumes("chip: bq27542-g1\n", "",
                                  "- wait: 3 s\n- i2c: {write: [0, 0x21, 0]}\n- wait: 200 us\n",
                                  sequels[i]) &
                    1U << MID_FLASH);
}

TEST(time_zero_and_a_ramping_supply_resume)
{
    check_resumes("chip: bq27200\n", "", "", "- discharge: {current: 1 A, for: 1 min}\n");
    check_resumes("chip: bq27500\ncell: supply\n", "",
                  "- discharge: 1 A\n- set: {voltage: 2 V, over: 1 min}\n- wait: 10.3 s\n",
                  "- wait: 1 min\n");
}

TEST(a_replay_that_is_named_again_resumes)
{
    scratch_file("log.csv",
                 "time_s,current_a,voltage_v\n0,0,4\n10,-1,3.9\n20,-0.5,3.8\n30,-1,3.7\n");
    static const char *const waits[] = {"0 s", "10 s", "13 s", "40 s"};
    for (size_t i = 0; i < COUNT_OF(waits); i++)
        check_resumes("chip: bq27200\n", "cell: {replay: log.csv}\n",
                      text_of("- wait: %s\n", waits[i]), "- wait: 35 s\n");
}

TEST_MAIN()
