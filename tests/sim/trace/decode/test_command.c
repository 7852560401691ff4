/* Real captures by Omar Mekkawy (see docs/chips/bq27500-captures.md), and exported runs. */
#include <jansson.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/choices.h"
#include "tests/support/files.h"

#define HDQ_542 "bq27542-g1, interface: hdq"
#define STATUS "{control: CONTROL_STATUS}, "
#define SELECT_48 "{i2c: {write: [0x61, 0]}}, {i2c: {write: [0x3E, 48, 0]}}, "
#define READ_48 SELECT_48 "{wait: 5 ms}, {i2c: {write: [0x40], read: 32}}, "

static json_t *parsed(struct command_result result)
{
    if (result.status != 0)
        fail_msg("status %d: %s%s", result.status, result.out, result.err);
    json_t *json = json_loads(result.out, 0, NULL);
    assert_non_null(json);
    return json;
}

/* Runs the steps and exports bus.vcd. `chip` is a part and any more keys. Returns the report. */
static json_t *record(const char *chip, const char *more, const char *steps)
{
    scratch_file("run.yaml", text_of("chip: {part: %s, preset: golden, tolerance: ideal}\n%s\n"
                                     "steps: [{wait: 6 s}, %s, {wait: 200 ms}]\n",
                                     chip, more, steps));
    return parsed(shell("bqsim run run.yaml -o out --json && "
                        "bqsim export out --vcd bus.vcd --timescale 1ns 2>/dev/null"));
}

static struct command_result decode(const char *chip, const char *options)
{
    return shell("bqsim decode bus.vcd --chip %.*s %s", (int)strcspn(chip, ","), chip, options);
}

static const char *listing_of(const char *chip, const char *more, const char *steps)
{
    json_decref(record(chip, more, steps));
    return decode(chip, "").out;
}

static void assert_in_order(const char *text, const char *const *parts)
{
    for (; *parts; parts++) {
        assert_contains(text, *parts);
        text = strstr(text, *parts) + strlen(*parts);
    }
}

#define assert_says(text, ...) assert_in_order(text, (const char *[]){__VA_ARGS__, NULL})

/* A line is the time, the longest low, then "S AA+ 60+ Sr AB+ 91- P". */
static void assert_agrees(json_t *transaction, char *line, double first_s)
{
    char *rest;
    assert_near(json_real_value(json_object_get(transaction, "time_s")) - first_s,
                strtod(line, &rest), 2e-6);
    json_t *lists[2] = {json_array(), json_array()};
    bool is_address = false, reads = false;
    for (char *word = strtok(strchr(rest, 'S'), " "); *word != 'P'; word = strtok(NULL, " ")) {
        long byte = strtol(word, NULL, 16);
        if (is_address)
            reads = byte & 1;
        else if (*word != 'S')
            json_array_append_new(lists[reads], json_integer(byte));
        is_address = *word == 'S';
    }
    assert_true(json_equal(lists[0], json_object_get(transaction, "write")));
    assert_true(json_equal(lists[1], json_object_get(transaction, "read")));
    assert_true(json_is_true(json_object_get(transaction, "ok")));
    json_decref(lists[0]);
    json_decref(lists[1]);
}

TEST(agrees_with_the_real_captures_and_blames_nobody)
{
    static const char *const names[] = {"read-registers", "read-dataflash", "write-cc-threshold"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *expected =
            file_text(data_path(text_of("bq27500-captures/%s.i2c.txt", names[i])));
        const char *path = data_path(text_of("bq27500-captures/%s.vcd", names[i]));
        json_t *json = parsed(shell("bqsim decode %s --chip bq27500 --json --strict", path));
        json_t *transactions = json_object_get(json, "transactions");
        double first_s =
            json_real_value(json_object_get(json_array_get(transactions, 0), "time_s"));
        char *lines = strdup(strchr(expected, '\n')), *rest;
        size_t count = 0;
        for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
            assert_agrees(json_array_get(transactions, count++), line, first_s);
        assert_int_equal(json_array_size(transactions), count);
        /* Each file ends just before its last stop. */
        assert_int_equal(json_array_size(json_object_get(json, "unfinished")), 1);
        assert_int_equal(json_array_size(json_object_get(json, "violations")), 0);
        free(lines);
        json_decref(json);
    }
    assert_says(shell("bqsim decode %s --chip bq27500",
                      data_path("bq27500-captures/write-cc-threshold.vcd"))
                    .out,
                "select subclass 48 block 0", "read CC Threshold = 900 mAh",
                "write CC Threshold = 500 mAh", "commit subclass 48", "Device Name = \"bq27500\"");
}

TEST(every_part_reads_what_its_scenario_saw)
{
    FOR_EACH_CHOICE (choice) {
        json_t *report = record(choice->keys, "cell: {model: lco-1100, soc: 60 %}",
                                "{read: {register: VOLT, as: v}}");
        long long mv = json_integer_value(json_object_get(json_object_get(report, "values"), "v"));
        assert_between(mv, 3700, 4000);
        struct command_result result = decode(choice->keys, "--strict");
        assert_int_equal(result.status, 0);
        assert_says(result.out, "read ", "Voltage", text_of("= %lld mV", mv));
        assert_contains(result.out, strchr(shell("bqsim decode out").out, '\n'));
        json_decref(report);
    }
}

TEST(words_come_whole_in_halves_and_in_runs)
{
    const char *supply = "cell: {model: supply, voltage: 3.812 V}";
    assert_says(listing_of("bq27500", supply,
                           "{i2c: {write: [8], read: 1}}, {i2c: {read: 2}}, {i2c: {write: [6]}}, "
                           "{i2c: {read: 6}}, {i2c: {address: 0x50, write: [1]}}, "
                           "{write: {register: AtRate, value: -250 mA}}"),
                "read Voltage low byte = 0xE4", "quick read Voltage = 3812 mV",
                "point to Temperature", " read Temperature = 25.", "Voltage = 3812 mV, FLAGS = 0x",
                "BAT_DET", "address device 0x50: NACK", "write AtRate = -250 mA");
    assert_says(listing_of(HDQ_542, supply,
                           "{hdq: {read: 9}}, {hdq: {read: 8}}, {hdq: {read: 9}}, "
                           "{fault: {kind: no-reply, rate: 100 %}}, {hdq: {read: 8}}"),
                "read Voltage high byte = 0x0E", "W 09  R 0E", "read Voltage = 3812 mV",
                "3812 mV (high byte unchanged)", "read Voltage: no reply");
}

TEST(tells_the_story_of_a_configuration)
{
    static const char *const chips[] = {"bq27500, sealed: true", HDQ_542 ", sealed: true",
                                        "bq27425-g2a, sealed: true"};
    for (size_t i = 0; i < COUNT_OF(chips); i++)
        assert_says(listing_of(chips[i], "",
                               "{control: DEVICE_TYPE}, {configure: {Design Capacity: 1234 mAh}}"),
                    "send DEVICE_TYPE", "read DEVICE_TYPE = 0x0", "unseal", "select subclass",
                    "write ", "commit subclass", "store Design Capacity = 1234 mAh",
                    "no rule was seen broken");
    assert_says(listing_of("bq27500, sealed: true", "",
                           "{i2c: {write: [0, 0x14, 4]}}, {i2c: {write: [0, 0x72, 0x36]}}, "
                           "{i2c: {write: [0, 255, 255]}}, {i2c: {write: [0, 255, 255]}}, "
                           "{control: ROM_MODE}, {i2c: {address: 0x0B, write: [0, 8]}}, "
                           "{i2c: {address: 0x0B, write: [0x64, 8, 0]}}, "
                           "{i2c: {address: 0x0B, write: [0x66], read: 1}}, "
                           "{i2c: {address: 0x0B, write: [0, 4, 0, 0, 0, 0x83, 0xDE]}}, "
                           "{i2c: {address: 0x0B, write: [0x64, 0x65, 1]}}"),
                "unseal", "full access", "send ROM_MODE", "write ROM command = 0x08",
                "ROM mode: sum the data flash", "read ROM status = 0x00",
                "ROM mode: erase the program flash", "no rule was seen broken");
    assert_says(
        shell("bqsim run %s/scenarios/bq27542-authentication.yaml -o out && bqsim decode out",
              SOURCE_DIR)
            .out,
        "select authentication", "write authentication challenge", "authenticate",
        "read authentication digest");
}

TEST(names_junior_commands_and_eeprom_bytes)
{
    const char *steps =
        "{write: {register: MODE, value: 0x50}}, {write: {register: CTRL, value: 0xA9}}, "
        "{write: {register: AR, value: 1000}}, {configure: {EDV1: 3.4 V}}";
    assert_says(listing_of("bq27200", "", steps), "[GPSTAT DONE]", "command DONE",
                "= 178.5 mA (raw 1000)", "enable EEPROM programming", "write EEPROM",
                "(SEDV1) = 3400 mV", "disable EEPROM programming", "no rule was seen broken");
    assert_contains(decode("bq27200", "--sense 10mOhm").out, "= 357.0 mA (raw 1000)");
}

TEST(the_gauges_interrupt_is_not_the_hosts_write)
{
    assert_says(listing_of(HDQ_542 ", config: {Pack Configuration C: 0xB8}",
                           "cell: {model: lco-4v35, soc: 5 %}",
                           "{control: SET_HDQINTEN}, {wait: 2500 ms}, {read: VOLT}"),
                "send SET_HDQINTEN", "HDQ interrupt", "HDQ interrupt",
                "read Voltage = ", "no rule was seen broken");
}

/* Without the time, which a model takes at another point of the byte. */
static const char *findings(json_t *report, bool with_messages)
{
    const char *text = "";
    size_t i;
    json_t *violation;
    json_array_foreach(json_object_get(report, "violations"), i, violation)
    {
        const char *message = json_string_value(json_object_get(violation, "message"));
        text =
            text_of("%s%s x%lld%s\n", text, json_string_value(json_object_get(violation, "rule")),
                    json_integer_value(json_object_get(violation, "count")),
                    with_messages ? strstr(message, ": ") : "");
    }
    json_decref(report);
    return text;
}

TEST(finds_the_rules_that_the_simulation_found)
{
    static const struct {
        const char *rule, *chip, *bus, *steps;
        bool measures; /* the message holds a time, which may differ by part of a bit */
    } rows[] = {
        {"i2c.clock-rate", "bq27200", "speed: 400 kHz", "{read: VOLT}"},
        {"i2c.bus-free", "bq27425-g2a", "gap: 10 us",
         "{i2c: {write: [4], read: 2}}, {i2c: {read: 2}}"},
        {"i2c.multi-byte-write", "bq27200", "", "{i2c: {write: [2, 1, 1]}}"},
        {"i2c.multi-byte-write", "bq27425-g2a", "speed: 400 kHz", "{i2c: {write: [0, 1, 0]}}",
         true},
        {"hdq.bit-timing", "bq27000", "hdq: {zero: 150 us}", "{hdq: {read: 8}}"},
        {"host.poll-rate", "bq27500", "",
         "{repeat: {times: 12, steps: [{i2c: {write: [8], read: 2}}, {wait: 100 ms}]}}", true},
        {"host.too-early", "bq27500", "", SELECT_48 "{i2c: {write: [0x40], read: 2}}", true},
        {"host.too-early", "bq27500", "", "{i2c: {write: [0, 4, 0]}}, {i2c: {write: [0], read: 2}}",
         true},
        {"host.too-early", "bq27500", "", "{i2c: {write: [0, 0x41, 0]}}, {i2c: {read: 1}}", true},
        {"access.read-only", "bq27000", "", "{hdq: {write: [8, 1]}}"},
        {"access.read-only", "bq27425-g2a", "", "{i2c: {write: [4, 1]}}"},
        {"access.reserved", "bq27200", "", "{i2c: {write: [0x40], read: 1}}"},
        {"access.reserved", "bq27500", "", "{i2c: {write: [0x70], read: 1}}"},
        {"access.reserved", "bq27500", "",
         "{i2c: {write: [0, 0, 1]}}, {i2c: {write: [0], read: 2}}"},
        {"access.sealed", "bq27500, sealed: true", "", "{i2c: {write: [0x3E, 48]}}"},
        {"access.sealed", "bq27500, sealed: true", "", STATUS "{i2c: {write: [0, 0x41, 0]}}"},
        {"access.sealed", "bq27500, sealed: true", "",
         "{i2c: {write: [0, 0x72, 0x36]}}, {i2c: {write: [0, 0x14, 4]}}, {control: "
         "CONTROL_STATUS}"},
        {"flash.bad-checksum", "bq27500", "",
         READ_48 "{i2c: {write: [0x47, 1]}}, {i2c: {write: [0x60, 0]}}"},
        {"flash.bad-checksum", "bq27500", "",
         SELECT_48 "{wait: 5 ms}, {i2c: {write: [0x60], read: 1}}, {i2c: {write: [0x47], read: "
                   "1}}, {i2c: {write: [0x47, 1]}}, {i2c: {write: [0x60, 0]}}"},
        {"flash.bad-checksum", "bq27500", "",
         "{control: ROM_MODE}, {i2c: {address: 0x0B, write: [0, 8]}}, {i2c: {address: 0x0B, write: "
         "[0x64, 9, 0]}}"},
        {"flash.uncommitted", "bq27500", "",
         READ_48 "{i2c: {write: [0x47, 1]}}, {i2c: {write: [0x3E, 2]}}"},
        {"flash.uncommitted", "bq27000", "",
         "{hdq: {write: [0x6E, 0xDD]}}, {hdq: {write: [0x76, 9]}}, {hdq: {write: [0x6E, 0]}}"},
        {"config.not-in-update-mode", "bq27425-g2a", "",
         "{read: FLAGS}, {i2c: {write: [0x3E, 82]}}, {i2c: {write: [0x60, 0]}}"},
        {"config.timeout", "bq27425-g2a", "", "{control: SET_CFGUPDATE}, {wait: 250 s}"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *bus = text_of("bus: {%s}", rows[i].bus);
        const char *simulated =
            findings(record(rows[i].chip, bus, rows[i].steps), !rows[i].measures);
        assert_contains(simulated, rows[i].rule);
        assert_string_equal(findings(parsed(decode(rows[i].chip, "--json")), !rows[i].measures),
                            simulated);
    }
    assert_int_equal(decode("bq27425-g2a", "--strict").status, 1);
}

TEST(a_short_recovery_is_found_in_what_the_host_sent)
{
    assert_says(listing_of("bq27000", "bus: {hdq: {recovery: 20 us}}", "{hdq: {write: [2, 0]}}"),
                "W 02 00  ! hdq.break", "a bit began 20 us after a break; the chip needs 40 us");
}

TEST(a_torn_word_shows_against_its_neighbours)
{
    const char *command = "bqsim run %s/scenarios/host-bugs/torn-word-%s.yaml -o out >/dev/null; "
                          "bqsim decode out | grep -A2 'transactions'";
    assert_contains(shell(command, SOURCE_DIR, "wrong").out, "host.torn-read");
    assert_contains(shell(command, SOURCE_DIR, "right").out, "no rule was seen broken");
}

TEST(refuses_what_it_cannot_decode)
{
    json_decref(record("bq27200", "", "{read: VOLT}"));
    assert_contains(shell("bqsim decode bus.vcd").out,
                    "write device 0x55 = 0x08; read device 0x55");
    assert_contains(shell("bqsim decode bus.vcd --strict").err, "needs --chip");
    assert_contains(shell("bqsim decode out --chip bq27500").err, "a run of a bq27200");
    assert_int_equal(shell("bqsim decode absent.vcd --chip bq27200").status, 2);
}

TEST(a_read_stops_at_a_reserved_address_and_a_block_may_be_too_long)
{
    assert_says(
        listing_of(
            "bq27500", "cell: {model: supply, voltage: 3.812 V}",
            "{i2c: {write: [0x26], read: 8}}, {i2c: {write: [0x3E, 87, 0, 1, 1, 1, 1, 1, 1, 1, 1, "
            "1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 223]}}"),
        "FF FF FF FF FF FF", "past BlockData = 0xDF", "too long");
}

TEST_MAIN()
