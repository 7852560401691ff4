/* Scenarios and cell files that ask for too much, or for nonsense. */
#include "tests/support/check.h"

#include <string.h>

#include "models/chips/catalog.h"
#include "sim/base/units/units.h"
#include "sim/cells/files/cells.h"
#include "sim/cells/files/schema.h"
#include "sim/scenario/reader/keys.h"
#include "sim/scenario/reader/scenario.h"
#include "sim/scenario/reader/setting.h"
#include "tests/support/files.h"

#define PART "chip: bq27200\n"

static const char *const nonsense[] = {"nan", ".NaN", "inf", "-.inf", "1e999", "1e30", "-1e30"};

static struct error error;

static bool accepts(const char *text, const char *override)
{
    struct scenario_options options = {&override, override != NULL};
    struct scenario *scenario = scenario_parse(text, scratch_path("s.yaml"), &options, &error);
    bool accepted = scenario != NULL;
    scenario_free(scenario);
    return accepted;
}

static void assert_accepted(const char *text)
{
    if (!accepts(text, NULL))
        fail_msg("%s", error.text);
}

static void assert_refused(const char *text, const char *message)
{
    if (accepts(text, NULL))
        fail_msg("accepted: %.300s", text);
    assert_contains(error.text, message);
}

/* Between them, these have a place for every key that takes a number. */
static const char *const benches[] = {
    (PART "host: {poll: {every: 1 s, read: VOLT}}"),
    "chip: bq27000\ncell: supply",
    "chip: bq27501",
    "chip: bq27425-g2a",
    "chip: {part: bq27542-g1, interface: hdq}",
};
static const char *const steps[] = {
    "discharge: {current: 1 A, until: 3 V}",
    "discharge: {power: 1 W}",
    "discharge: {resistance: 1 Ohm}",
    "discharge: {pulse: {high: 1 A, width: 1 us, period: 1e7 s}}",
    "charge: {current: 1 A, until: 1 mA}",
    "charge: {power: 1 W}",
    "hold: {voltage: 4 V, until: 1 mA}",
    "profile: {file: log.csv, until: 1 mA}",
    "rest: {until: 1 mA}",
    "wait: {until: 1 mA}",
    "set: {ambient: 0 C}",
    "i2c: {}",
    "hdq: {read: 1}",
    "battery: {swap: {}}",
    "battery: {swap: supply}",
    "fault: {kind: stretch}",
    "fault: {kind: brown-out}",
    "fault: {kind: internal-short}",
    "fault: {kind: tab-disconnect}",
    "repeat: {times: 1, steps: [rest: 1 s]}",
};

/* NULL if no bench, with or without a step, takes that. */
static const char *scenario_that_takes(const char *keyword, const char *override)
{
    for (size_t b = 0; b < COUNT_OF(benches); b++) {
        if (!keyword && accepts(benches[b], override))
            return benches[b];
        for (size_t s = 0; keyword && s < COUNT_OF(steps); s++) {
            if (strncmp(steps[s], keyword, strlen(keyword)) != 0)
                continue;
            const char *text = text_of("%s\nsteps: [%s]", benches[b], steps[s]);
            if (accepts(text, override))
                return text;
        }
    }
    return NULL;
}

static void assert_named(bool accepted, const char *path, const char *name, const char *value)
{
    if (accepted || !strstr(error.text, text_of("'%s'", name)))
        fail_msg("%s=%s: %s", path, value, accepted ? "accepted" : error.text);
}

static void assert_set_refused(const char *text, const char *path, const char *value)
{
    const char *dot = strrchr(path, '.');
    assert_named(accepts(text, text_of("%s=%s", path, value)), path, dot ? dot + 1 : path, value);
}

static void check_number(const struct key *key, const char *keyword, const char *path)
{
    const char *unit = strcmp(key->name, "sense-drift") == 0 ? "ppm/K"
                       : key->kind == KEY_DURATION           ? "s"
                                                             : units_symbol(key->dimension);
    bool has_range = key->content != CONTENT_NUMBER;
    double good = !has_range ? 1 : key->kind == KEY_INTEGER ? key->low : (key->low + key->high) / 2;
    /* The AVR's clock needs firmware beside it. */
    const char *text = strcmp(path, "host.clock") == 0
                           ? PART "host: {avr: log.csv}"
                           : scenario_that_takes(keyword, text_of("%s=%.15g %s", path, good, unit));
    if (!text)
        fail_msg("no scenario of this test has a place for %s: %s", path, error.text);
    if (!accepts(text, NULL))
        return; /* this build has no AVR plugin */
    for (size_t i = 0; i < COUNT_OF(nonsense); i++)
        assert_set_refused(text, path, text_of("%s %s", nonsense[i], unit));
    if (!has_range)
        return;
    assert_set_refused(text, path, text_of("%.15g %s", fmin(key->low, 0) - 1, unit));
    if (isfinite(key->high))
        assert_set_refused(text, path, text_of("%.15g %s", key->high + 1, unit));
}

static size_t check_table(const struct key_table *table, const char *keyword, const char *prefix)
{
    size_t count = 0;
    for (const struct key *key = table->keys; key < table->keys + table->count; key++) {
        const char *path = text_of("%s%s", prefix, key->name);
        if (key->inner)
            count += check_table(key->inner, table == &step_keys ? key->name : keyword,
                                 text_of("%s.", path));
        if (key_is_numeric(key) && strcmp(path, "format") != 0) {
            check_number(key, keyword, path);
            count++;
        }
    }
    return count;
}

TEST(every_key_refuses_nonsense_by_name)
{
    assert_true(check_table(&scenario_keys, NULL, "") > 40);
    assert_true(check_table(&step_keys, NULL, "steps.0.") > 40);
}

TEST(so_does_every_stored_value)
{
    for (size_t p = 0; p < part_count(); p++) {
        const struct part *part = part_at(p);
        const struct setting_scope scope = {part, part->sense_ohm, 1};
        for (size_t i = 0; i < part->parameter_count; i++) {
            const struct parameter *parameter = &part->parameters[i];
            for (size_t n = 0; !parameter->text_size && n < COUNT_OF(nonsense); n++) {
                const char *value =
                    text_of("%s %s", nonsense[n], units_symbol(parameter->scale.dimension));
                struct setting setting = {.parameter = parameter};
                if (setting_parse_value(&scope, value, (struct location){0}, &setting, &error))
                    fail_msg("the %s takes %s for %s", part->name, value, parameter->name);
            }
        }
    }
    assert_refused("chip: {part: bq27500, config: {OT Chg: nan C}}", "OT Chg");
}

TEST(so_do_numbers_inside_other_values)
{
    static const char *const places[] = {
        "Discharge at %s A",
        "Rest for %s s",
        "Rest for 1 s (%s s period)",
        "Hold at %s V",
        "Hold at 4 V until %s A",
        "discharge: {current: 1 A, until: %s V}",
        "discharge: C/%s",
        "pin: {GPIO: %s V}",
        "pin: {GPIO: 1 V, over: %s s}",
        "i2c: {write: [%s]}",
        "read: %s",
        "write: {register: AR, value: %s mA}",
        "configure: {EDV1: %s V}",
        "fault: {kind: bit-flip, bit: %s}",
        "expect: VOLT > %s V",
        "let: {a: %s}",
    };
    for (size_t p = 0; p < COUNT_OF(places); p++) {
        const char *mark = strstr(places[p], "%s");
        for (size_t i = 0; i < COUNT_OF(nonsense); i++)
            assert_refused(text_of(PART "steps:\n- %.*s%s%s", (int)(mark - places[p]), places[p],
                                   nonsense[i], mark + 2),
                           "s.yaml:3:");
    }
    assert_refused(PART "steps: [Discharge at 1C until -3 V]", "'until' takes from 0 to 10 V");
    assert_refused(PART "steps: [Hold at 4 V until 1001 A]", "'until' takes from 0 to");
}

static size_t check_cell_group(const struct cell_key *group, const char *before, const char *after)
{
    size_t count = 0;
    for (const struct cell_key *key = group->keys; key < group->keys + group->key_count; key++) {
        const char *open = text_of("%s%s: ", before, key->name);
        const char *unit = key->unit ? key->unit : units_symbol(key->dimension);
        bool is_list = key->kind == CELL_KEY_LIST, is_curve = key->kind == CELL_KEY_CURVE;
        if (key->keys)
            count += check_cell_group(key, text_of("%s%s", open, is_list ? "[{" : "{"),
                                      text_of("%s%s", is_list ? "}]" : "}", after));
        if (key->low == key->high)
            continue;
        bool is_rating = group == &cell_schema && strcmp(key->name, "capacity") == 0;
        for (size_t i = 0; i <= COUNT_OF(nonsense); i++) {
            const char *value = i < COUNT_OF(nonsense)
                                    ? text_of("%s %s", nonsense[i], unit)
                                    : text_of("%.15g %s", fmin(key->low, 0) - 1, unit);
            const char *text =
                text_of("chemistry: lco\n%s%s%s%s%s%s", is_rating ? "" : "capacity: 1 Ah\n", open,
                        is_curve ? "{0 %: " : "", value, is_curve ? "}" : "", after);
            struct cell_model model;
            assert_named(cells_load(scratch_file("cell.yaml", text), NULL, (struct location){0},
                                    &model, &error),
                         open, is_curve ? "0 %" : key->name, value);
        }
        /* An entry of a list, or an effect, needs its keys, in this order. */
        if (group->kind == CELL_KEY_LIST || group->kind == CELL_KEY_EFFECT)
            before = text_of("%s%.15g %s, ", open, key->high, unit);
        count++;
    }
    return count;
}

TEST(so_does_every_key_of_a_cell_file)
{
    assert_true(check_cell_group(&cell_schema, "", "") > 40);
}

static const char *copies(const char *item, unsigned count)
{
    const char *half = count > 1 ? copies(item, count / 2) : NULL;
    return half ? text_of("%s,%s%s%s", half, half, count % 2 ? "," : "", count % 2 ? item : "")
                : item;
}

/* That step, side x side times over. */
static const char *square_of(const char *step, unsigned side)
{
    return text_of(PART "definitions: [&a [%s]]\nsteps: [%s]", copies(step, side),
                   copies("*a", side));
}

TEST(aliases_cannot_multiply_the_work_without_limit)
{
    assert_refused(square_of("i2c: {}", 501), "more than 250000 steps");
    assert_refused(square_of("save: /dev/null", 101), "named more than 10000 times");
    assert_accepted(square_of("profile: log.csv", 101));
    assert_refused(square_of(text_of("expect: 'max(%s) > 0'", copies("AI", 600)), 100),
                   "256 MiB of memory");
}

TEST(nor_can_keys_and_merges)
{
    const char *keys = "a: 1";
    for (int i = 0; i < 400; i++)
        keys = text_of("%s, %d: 1", keys, i);
    assert_refused(text_of(PART "definitions: [&a {%s}, <<: [%s]]", keys, copies("*a", 100)),
                   "merges too many keys");
    assert_accepted(text_of(PART "definitions: {%0200d: 1}", 0));
    assert_refused(text_of(PART "definitions: {%0201d: 1}", 0), "longer than 200 bytes");
}

TEST(a_unit_in_another_code_page_gets_advice)
{
    scratch_file("gbk.yaml", PART "ambient: 25 \xA1\xE3"
                                  "C\n");
    assert_contains(shell("bqsim check gbk.yaml").err, "save the file as UTF-8");
}

TEST(a_run_that_could_never_finish_is_refused)
{
    static const char loops[] = PART "%ssteps:\n- repeat:\n    times: 1000000\n    steps:\n"
                                     "    - repeat: {times: %s, steps: [wait: %s]}";
    assert_accepted(text_of(loops, "", "1000", "3 s"));
    assert_refused(text_of(loops, "", "1001", "3 s"), "s.yaml:6:7: with the loops around it");
    assert_refused(text_of(loops, "", "1000", "4 s"), "s.yaml:3:3: this step would end past");
    assert_accepted(text_of(loops, "duration: 1 h\n", "1e9", "1 h"));
    assert_accepted(PART "steps: [rest: 60 y, rest: {for: 60 y, until: FLAGS.EDV1}]");
    assert_refused(PART "steps: [rest: 60 y, rest: 41 y]", "s.yaml:2:21: ");
    assert_accepted(PART "steps: [fault: {kind: bounce, for: 1 d}]");
    assert_refused(PART "steps: [fault: {kind: bounce, for: 25 h}]", "at most 1 d");
    assert_accepted(PART "host: {poll: {every: 1 ms, read: VOLT}}\nduration: 1e7 s");
    assert_refused(PART "host: {poll: {every: 1 ms, read: VOLT}}\nduration: 10000001 s",
                   "s.yaml:2:22: polling every 1 ms");
}

TEST(a_loop_that_hardly_moves_time_ends)
{
    scratch_file("loop.yaml", PART "steps: [repeat: {times: 1e9, steps: [wait: 1 ns]}]");
    struct command_result result = shell("bqsim run loop.yaml");
    assert_int_equal(result.status, 1);
    assert_contains(result.out, "or in less than 100 ms");
}

TEST(samples_cannot_fill_the_disk)
{
    scratch_file("dense.yaml", PART "record: {every: 1 us}\nsteps: [rest: 401 s]");
    struct command_result result = shell("bqsim run dense.yaml -o dense");
    assert_int_equal(result.status, 2);
    assert_contains(result.err, "dense.yaml:2:17: a sample every 1 us for");
    assert_int_equal(shell("bqsim run dense.yaml").status, 0);
}

TEST(a_scenario_restores_what_an_earlier_one_saves)
{
    scratch_file("age.yaml", PART "steps: [rest: 1 h, save: aged.json]");
    scratch_file("more.yaml", "restore: ./aged.json\nsteps: [rest: 1 h, save: aged.json]");
    scratch_file("use.yaml", "restore: aged.json\nsteps: [expect: time == 2 h, read: VOLT]");
    assert_int_equal(shell("bqsim check age.yaml more.yaml use.yaml").status, 0);
    assert_int_equal(shell("bqsim run use.yaml age.yaml").status, 2);
    assert_int_equal(shell("bqsim run age.yaml more.yaml use.yaml").status, 0);
    /* The state that is there now would pass, but it is not the one that was meant. */
    assert_int_equal(shell("bqsim run age.yaml use.yaml").status, 1);
    struct command_result cut = shell("bqsim run age.yaml use.yaml --set 'duration=1 s'");
    assert_int_equal(cut.status, 1);
    assert_contains(cut.err, "use.yaml: not run, since age.yaml did not get as far as saving");

    scratch_file("typo.yaml", "restore: aged.json\nsteps: [control: RESET]");
    struct command_result typo = shell("bqsim run age.yaml typo.yaml");
    assert_true(typo.status == 2 && !*typo.out);
    assert_contains(typo.err, "the bq27200 has no Control()");
}

TEST(what_is_no_file_is_named)
{
    static const char *const uses[] = {
        "cell=", "restore=", "cell.replay=", "chip.config=", "steps.0.flashstream="};
    static const char *const files[] = {"pipe.csv", "folder.csv", "/dev/zero"};
    scratch_file("plain.yaml", "chip: bq27500\nsteps: [flashstream: empty.fs]");
    scratch_file("empty.fs", "X: 1\n");
    assert_int_equal(shell("mkfifo pipe.csv; mkdir folder.csv; bqsim check plain.yaml").status, 0);
    for (size_t f = 0; f < COUNT_OF(files); f++) {
        for (size_t u = 0; u <= COUNT_OF(uses); u++) {
            if (f == 0 && u > 0 && u < COUNT_OF(uses))
                continue; /* each wait for a writer takes a second */
            struct command_result result =
                shell("timeout 60 bqsim check %s%s",
                      u < COUNT_OF(uses) ? text_of("plain.yaml --set %s", uses[u]) : "", files[f]);
            assert_int_equal(result.status, 2);
            assert_contains(result.err, files[f]);
        }
    }
    assert_int_equal(shell("(sleep 0.1; echo chip: bq27200) | bqsim check /dev/stdin").status, 0);
}

static int write_log(void **state __attribute__((unused)))
{
    scratch_file("log.csv", "time_s,current_a,voltage_v\n0,0,4.1\n10,-1,4.0\n20,-1,3.99\n");
    return 0;
}

TEST_MAIN(.group_setup = write_log)
