/* The file of a saved state, and what a scenario may say beside `restore`. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "models/chips/impedance_track/it.h"
#include "models/core/numbers.h"
#include "sim/bench/snapshot/codec.h"
#include "sim/trace/format/reader.h"
#include "tests/sim/bench/snapshot/runs.h"
#include "tests/support/check.h"

#define POLL "host: {poll: {every: 1 us, read: [VOLT, AI]}}\n"

struct sample {
    double reals[7];
    float single;
    int64_t never;
    uint64_t big;
    int16_t small;
    int64_t later;
};

#define T struct sample
#define FIRST_FIELDS FIELD_ARRAY(T, reals), FIELD(T, single), FIELD(T, never), FIELD(T, big)
static FIELD_TABLE(old_fields, T, NULL, FIRST_FIELDS,
                   {.name = "tiny",
                    .offset = offsetof(T, small),
                    .size = sizeof(int16_t),
                    FIELD_ELEMENT((int16_t)0)});
static FIELD_TABLE(new_fields, T, NULL, FIRST_FIELDS, FIELD(T, small, WAS("tiny")),
                   FIELD(T, later, ADDED(-7)));
#undef T

TEST(values_survive_exactly_and_an_older_table_still_reads)
{
    struct sample sample = {{0.1, -0.0, DBL_MAX, DBL_TRUE_MIN, INFINITY, -INFINITY, NAN},
                            0.1F,
                            NEVER_NS,
                            UINT64_MAX - 1,
                            INT16_MIN};
    struct sample copy = {0};
    struct error error;
    json_t *written = fields_write(&old_fields, &sample);
    char *text = json_dumps(written, JSON_REAL_PRECISION(17));
    json_t *parsed = json_loads(text, 0, NULL);
    assert_true(fields_read(&new_fields, parsed, "sample", 0, &copy, &error));
    assert_memory_equal(copy.reals, sample.reals, sizeof sample.reals);
    assert_true(copy.single == 0.1F && copy.never == NEVER_NS && copy.big == UINT64_MAX - 1);
    assert_true(copy.small == INT16_MIN && copy.later == -7);

    json_object_set_new(parsed, "tiny", json_integer(INT16_MAX + 1));
    assert_false(fields_read(&new_fields, parsed, "sample", 0, &copy, &error));
    assert_string_equal(error.text, "sample.small: out of range");
    json_object_del(parsed, "big");
    assert_false(fields_read(&new_fields, parsed, "sample", 0, &copy, &error));
    assert_string_equal(error.text, "sample.big: missing");
    free(text);
    json_decref(parsed);
    json_decref(written);
}

static int save_a_pack(void **state)
{
    (void)state;
    run_scenario("seed: 9\nambient: 10 degC\ncell: {capacity: 2 Ah, soc: 80 %}\nchip: bq27200\n"
                 "bus: {speed: 50 kHz}\n"
                 "steps:\n- discharge: {current: 1 A, for: 1234.5 s}\n- save: pack\n",
                 NULL);
    scratch_file("use.yaml", "restore: pack\nsteps: [wait: 25 s, read: VOLT]\n");
    return 0;
}

static void assert_refused(const char *arguments, const char *message)
{
    struct command_result result = shell("bqsim check %s", arguments);
    assert_int_equal(result.status, 2);
    assert_contains(result.err, message);
}

TEST(a_changed_file_is_refused_by_name_but_a_resaved_one_is_not)
{
    static const char *const changes[][2] = {
        {"sed 's/\"seed\": 9/\"seed\": 8/'", "bad: this saved state is damaged or has been edited"},
        {"head -c 3000", "bad: this is not a saved state, or it is damaged or cut short"},
        {"sed 's/\"format\": 2/\"format\": 3/'", "has format 3, and needs a newer bqsim"},
        {"echo '{\"format\": 1}'", "bad: this is not a saved state"},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        shell("%s < pack > bad", changes[i][0]);
        assert_refused("use.yaml --set restore=bad", changes[i][1]);
    }
    assert_refused("use.yaml --set restore=absent", "absent");
    shell("{ printf '\\357\\273\\277'; sed 's/^ *//; s/$/\\r/' pack; } > resaved");
    assert_int_equal(shell("bqsim run use.yaml --set restore=resaved").status, 0);
}

TEST(mistakes_are_found_before_the_run)
{
    assert_refused("use.yaml --set chip=bq27000", "holds a bq27200, but 'chip' names the bq27000");
    scratch_file("lost.yaml", "chip: bq27200\nsteps:\n- save: no/folder\n");
    assert_refused("lost.yaml", "lost.yaml:3:9: no/folder: cannot write");
    scratch_file("self.yaml", "chip: bq27200\nsteps:\n- save: self.yaml\n");
    assert_refused("self.yaml", "self.yaml: an output would replace this input");
}

TEST(the_saved_bench_wins_and_sets_the_scale)
{
    run_scenario(
        "restore: pack\ncell: nca-18650\nchip: {part: bq27200, sense: 5 mOhm}\nsteps:\n"
        "- expect: [time == 1234.5 s, cell.current == -1 A, abs(AI - 1 A) < 20 mA]\n"
        "- discharge: {current: 1 C, for: 1 s}\n- expect: cell.current == -2 A\n- save: next\n",
        NULL);
    const struct snapshot *kept = snapshot_in("next");
    assert_true(kept->session.seed == 9 && kept->bench.ambient_c.to == 10);
    assert_near(kept->bench.bus.config.speed_hz, 50e3, 0);
    uint64_t stream = kept->bench.faults.random.state;

    run_scenario(
        "restore: pack\nseed: 2\nambient: 40 degC\nbus: {pullup: 2 kOhm}\nsteps: [save: next]",
        NULL);
    const struct bench *changed = &snapshot_in("next")->bench;
    assert_true(changed->ambient_c.to == 40 && changed->faults.random.state != stream);
    assert_true(changed->bus.config.pullup_ohm == 2000 && changed->bus.config.speed_hz == 50e3);
    assert_int_equal(run_scenario("restore: pack\nduration: 0.5 s\n", NULL), 1235 * NS_PER_S);
}

TEST(outputs_begin_at_the_saved_time)
{
    assert_contains(shell("bqsim run use.yaml -o out").out, "from a state saved at 20 min");
    assert_contains(file_text(scratch_path("out/report.json")), "\"restored_s\": 1234.5,");
    assert_string_equal(shell("sed -n 2,4p out/samples.csv | cut -d, -f1").out,
                        "1234.5\n1240\n1250\n");
    struct error error;
    struct trace *trace = trace_open(scratch_path("out"), &error);
    assert_non_null(trace);
    assert_int_equal(trace_span(trace).min, 1234500 * NS_PER_MS);
    trace_close(trace);
}

TEST(hosts_start_at_the_saved_time)
{
    struct command_result result = shell(
        "bqsim run use.yaml --set restore=" SOURCE_DIR
        "/tests/sim/bench/snapshot/format-1-impedance-track.json --set host.plugin=i2c-monitor");
    assert_contains(result.out, "[   63.");
    assert_contains(result.out, "found a bq27542");
    result = shell("bqsim exec use.yaml --set steps= -- sleep 10");
    assert_contains(result.err, "10 s simulated");
}

/* Saves at each instant from outside the steps, and goes on with another host. */
static void check_handover(const char *text, int64_t from_ns, const char *sequel)
{
    struct error error;
    struct scenario *scenario = scenario_of(text);
    struct session *session = session_new(scenario, &error);
    unsigned busy = 0;
    for (int64_t at_ns = from_ns; at_ns < from_ns + 400 * NS_PER_US; at_ns += 37 * NS_PER_US) {
        session_run(session, at_ns);
        busy += bus_busy(&session_bench(session)->bus);
        assert_true(session_save(session, scratch_path("busy"), &error));
        run_scenario(text_of("restore: busy\n%s", sequel), NULL);
    }
    assert_true(busy > 0);
    session_free(session);
    scenario_free(scenario);
}

TEST(a_transfer_whose_host_is_gone_runs_to_its_end)
{
    const char *start = "chip: bq27200\nduration: 11 s\n";
    check_handover(text_of("%ssteps: [wait: 10 s, i2c: {write: [2, 0x5A]}]", start),
                   10000010 * NS_PER_US,
                   "steps: [read: {register: AR, as: rate}, expect: rate == 0x5A]");
    const char *read = "steps: [read: {register: VOLT, as: volts}, expect: volts > 4 V]";
    const char *polled = text_of("%shost: {poll: {every: 2 us, read: [VOLT, AI]}}", start);
    check_handover(polled, 10 * NS_PER_S, read);
    check_handover(polled, 10 * NS_PER_S, text_of(POLL "%s", read));
}

TEST(the_built_in_host_waits_for_a_block_selected_before_saving)
{
    int64_t whole_ns =
        run_scenario("chip: {part: bq27500}\nsteps:\n- wait: 5 s\n"
                     "- write: {register: 0x3F, value: 1}\n- save: asked\n- read: 0x40\n",
                     NULL);
    assert_int_equal(run_scenario("restore: asked\nsteps:\n- read: 0x40\n", NULL), whole_ns);
}

TEST(format_1_still_opens)
{
    run_scenario("restore: " SOURCE_DIR "/tests/sim/bench/snapshot/format-1.json\nsteps:\n"
                 "- expect: [time == 1 min, cell.current == -500 mA]\n"
                 "- discharge: {current: 250 mA, for: 20 s}\n"
                 "- read: {register: AI, as: amps}\n- expect: abs(amps - 250 mA) < 5 mA\n",
                 NULL);
    run_scenario(
        "restore: " SOURCE_DIR "/tests/sim/bench/snapshot/format-1-impedance-track.json\nsteps:\n"
        "- discharge: {current: 250 mA, for: 20 s}\n"
        "- read: {register: AverageCurrent, as: amps}\n- expect: abs(amps + 250 mA) < 5 mA\n",
        NULL);
}

/* Each was saved after a minute at 500 mA from a 3.8 V supply. */
TEST(format_2_still_opens)
{
    static const char *const families[][2] = {{"junior", "AI"},
                                              {"impedance-track", "AverageCurrent"},
                                              {"rom", "AverageCurrent"},
                                              {"cedv", "Current"}};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        run_scenario(text_of("restore: " SOURCE_DIR "/tests/sim/bench/snapshot/format-2-%s.json\n"
                             "steps:\n- expect: [time == 1 min, cell.current == -500 mA]\n"
                             "- discharge: {current: 250 mA, for: 20 s}\n"
                             "- read: {register: %s, as: amps}\n"
                             "- expect: abs(abs(amps) - 250 mA) < 5 mA\n",
                             families[i][0], families[i][1]),
                     NULL);
}

/* It had the seal among the flags, and a subcommand's low byte among the written words. */
TEST(format_1_keeps_its_seal_and_half_a_subcommand)
{
    static struct snapshot older;
    struct error error;
    json_t *document = json_load_file(
        SOURCE_DIR "/tests/sim/bench/snapshot/format-1-impedance-track.json", 0, NULL);
    json_t *ram = json_object_get(json_object_get(document, "gauge"), "ram");
    json_array_append_new(json_object_get(ram, "flags"), json_string("ss"));
    json_array_set_new(json_object_get(ram, "words"), 0, json_integer(0x14));
    char *text = json_dumps(document, 0);
    assert_true(snapshot_parse(text, strlen(text), SNAPSHOT_IGNORE_SUM, &older, &error));
    free(text);
    json_decref(document);
    const struct command_layer *layer = (const struct command_layer *)&older.bench.any_chip;
    assert_true(command_sealed(layer));
    assert_int_equal(layer->ram.control.written, 0x14);
}

/* As the file would be if Data had ended sooner, Safety had not existed, and both had been spare.
 */
TEST(data_flash_that_is_newer_than_the_file_takes_its_defaults)
{
    enum { SAFETY = 2, DATA = 48, KEPT = 4 };
    static struct snapshot older;
    struct error error;
    run_scenario("chip: {part: bq27500, preset: factory}\nduration: 1 s\nsteps: [save: new]", NULL);
    json_t *document = json_load_file(scratch_path("new"), 0, NULL);
    json_t *memory = json_object_get(json_object_get(document, "gauge"), "memory");
    const char *spare = json_string_value(json_object_get(memory, "bytes spare"));
    json_object_set_new(memory, "bytes spare", json_sprintf("1234%s", spare));
    json_object_set_new(memory, "bytes 48", json_string("01020304"));
    assert_int_equal(json_object_del(memory, "bytes 2"), 0);
    assert_int_equal(json_object_del(memory, "writes 2"), 0);
    char *text = json_dumps(document, 0);
    assert_true(snapshot_parse(text, strlen(text), SNAPSHOT_IGNORE_SUM, &older, &error));
    free(text);
    json_decref(document);

    const struct it *it = (const struct it *)&older.bench.any_chip;
    struct it_memory expected = ((const struct it *)&snapshot_in("new")->bench.any_chip)->memory;
    memcpy(&expected.bytes[it->places[DATA].at], "\x01\x02\x03\x04", KEPT);
    assert_memory_equal(it->memory.bytes, expected.bytes, sizeof expected.bytes);
    /* The datasheet's OT Chg is 55.0 degrees. */
    assert_memory_equal(&it->memory.bytes[it->places[SAFETY].at], "\x02\x26", 2);
}

TEST(the_examples_age_a_pack_and_use_it)
{
    struct command_result result = shell(
        "cp " SOURCE_DIR "/scenarios/snapshots/*.yaml . && bqsim run --strict age-a-pack.yaml && "
        "bqsim run --strict use-the-aged-pack.yaml");
    if (result.status != 0)
        fail_msg("%s%s", result.out, result.err);
}

/* Runs whatever the reader lets by. Returns whether it did. */
static bool try_state(json_t *document, struct scenario *scenario)
{
    static struct snapshot snapshot;
    struct error error;
    char *text = json_dumps(document, JSON_COMPACT);
    bool accepted = snapshot_parse(text, strlen(text), SNAPSHOT_IGNORE_SUM, &snapshot, &error);
    free(text);
    if (!accepted)
        return false;
    scenario->restore.snapshot = &snapshot;
    scenario->start_ns = snapshot.bench.now_ns;
    struct session *session = session_new(scenario, &error);
    assert_true(session_run(session, NEVER_NS));
    assert_true(session_bench(session)->now_ns >= scenario->start_ns);
    session_free(session);
    return true;
}

struct damage {
    json_t *document;
    struct scenario *scenario;
    struct random random;
    unsigned tried, accepted;
};

static void damage_integers(struct damage *damage, json_t *json)
{
    for (size_t i = 0; i < json_array_size(json); i++)
        damage_integers(damage, json_array_get(json, i));
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at))
        damage_integers(damage, json_object_iter_value(at));
    if (!json_is_integer(json))
        return;
    json_int_t was = json_integer_value(json);
    const json_int_t values[] = {0, -1, was ^ 1, was ^ 4, 255, INT32_MAX, INT64_MIN, NEVER_NS};
    json_integer_set(json, values[random_bits(&damage->random) % COUNT_OF(values)]);
    damage->tried++;
    damage->accepted += try_state(damage->document, damage->scenario);
    json_integer_set(json, was);
}

TEST(a_state_with_any_integer_changed_is_refused_or_runs)
{
    static const char *const parts[] = {"bq27200", "bq27000"};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        run_scenario(text_of("chip: %s\n" POLL "steps: [wait: 10.0003 s, save: busy]", parts[i]),
                     NULL);
        assert_true(bus_busy(&snapshot_in("busy")->bench.bus));
        struct damage damage = {json_load_file(scratch_path("busy"), 0, NULL),
                                scenario_of("restore: busy\nduration: 30 ms\n" POLL),
                                {i}};
        damage_integers(&damage, damage.document);
        assert_between(damage.accepted, 1, damage.tried - 1);
        json_decref(damage.document);
        scenario_free(damage.scenario);
    }
}

TEST_MAIN(.group_setup = save_a_pack)
