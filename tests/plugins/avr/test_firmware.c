/* AVR firmware, built with avr-gcc and run through the program. */
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define ON_SUPPLY(part)                                                                            \
    "chip: {part: " part ", tolerance: ideal}\ncell: {model: supply, voltage: 3.8 V}\n"

static void build_for(const char *mcu, const char *name)
{
    struct command_result built =
        shell("avr-gcc -mmcu=%s -Os -ffunction-sections -Wl,--gc-sections -Dmain_%s=main -x c "
              "'" SOURCE_DIR "/tests/plugins/avr/specimen.c.in' -o %s.elf && "
              "avr-objcopy -O ihex %s.elf %s.hex",
              mcu, name, name, name, name);
    if (built.status != 0)
        fail_msg("%s", built.err);
}

static void build(const char *name)
{
    build_for("atmega328p", name);
}

/* Everything that the run printed. */
static const char *play(int status, const char *bench, const char *host, const char *rest)
{
    scratch_file("avr.yaml", text_of("host: {%s}\n%s%s\n", host, bench, rest));
    struct command_result result = shell("bqsim run --strict avr.yaml 2>&1");
    if (result.status != status)
        fail_msg("%s\n%s\ngave %d:\n%s", host, rest, result.status, result.out);
    return result.out;
}

static long number_before(const char *text, const char *unit)
{
    assert_contains(text, unit);
    const char *start = strstr(text, unit);
    while (start[-1] != ' ')
        start--;
    return strtol(start, NULL, 10);
}

TEST(a_sketch_on_wire_reads_the_voltage_and_meets_faults)
{
    assert_int_equal(shell("d='" SOURCE_DIR "/tests/plugins/avr'; "
                           "\"$d/build-sketch.sh\" \"$d/wire.ino\" wire.elf")
                         .status,
                     0);
    const char *said =
        play(0, ON_SUPPLY("bq27500"), "avr: wire.elf, pins: {SDA: A4}",
             "steps:\n"
             "- wait: {until: 'contains(host.output, \" us\")', timeout: 3 s}\n"
             "- expect: contains(host.output, \"stranger 2\") and time < 2.01 s\n"
             "- expect: not contains(host.output, \"stretched\")\n"
             "- fault: {kind: stretch, time: 60 ms, count: 1}\n"
             "- wait: {until: 'contains(host.output, \"stretched\")', timeout: 2 s}\n"
             "- fault: {kind: nack, count: 1}\n"
             "- wait: {until: 'contains(host.output, \"error 2\")', timeout: 2 s}");
    assert_near(number_before(said, " mV"), 3800, 5);
    /* Five bytes of nine bits at 100 kHz. */
    assert_between(number_before(said, " us"), 450, 900);
}

/* The codes are those of the datasheet's tables for a master, as in <util/twi.h>. */
TEST(the_twi_unit_has_the_datasheets_codes_and_rate)
{
    static const char *const chips[] = {"atmega328p", "atmega2560"};
    for (size_t i = 0; i < COUNT_OF(chips); i++) {
        build_for(chips[i], "twi");
        const char *said = play(0, ON_SUPPLY("bq27200"), "avr: twi.elf", "");
        assert_contains(said, "08 18 28 10 40 50 58 F8 08 20 10 48 F8");
        /* Nine periods of 16 + 2 * 38 * 4 cycles, each longer by a rise of at most 1 us. */
        assert_between(number_before(said, " cycles"), 9 * 320, 9 * (320 + 16) + 10);
    }
}

TEST(bit_banged_buses_work_however_the_pins_are_written)
{
    static const char *const hosts[] = {
        "avr: hdq.elf, pins: {HDQ: PD2}", "avr: hdq.elf, pins: {pd2: hdq}, mcu: ATmega328",
        "avr: hdq.hex, pins: {2: HDQ}, clock: 16 MHz", "avr: hdq.hex, pins: {HDQ: D2}"};
    build("hdq");
    for (size_t i = 0; i < COUNT_OF(hosts); i++)
        assert_near(number_before(play(0, ON_SUPPLY("bq27000"), hosts[i], ""), " mV"), 3800, 5);
    build("i2c");
    const char *said = play(0, ON_SUPPLY("bq27500"), "avr: i2c.elf, pins: {SCL: 8, PB1: SDA}", "");
    assert_near(number_before(said, " mV"), 3800, 5);
    assert_contains(said, "the AVR has halted");
}

TEST(a_wrong_clock_breaks_the_hdq_rules)
{
    build("hdq");
    assert_contains(play(1, ON_SUPPLY("bq27000"), "avr: hdq.elf, pins: {2: HDQ}, clock: 8 MHz", ""),
                    "hdq.bit-timing");
    assert_contains(play(1, ON_SUPPLY("bq27000"), "avr: hdq.elf, pins: {2: HDQ}, clock: 20MHz", ""),
                    "hdq.break");
}

TEST(the_gauges_pulses_wake_a_sleeping_cpu)
{
    build("edges");
    play(0,
         "chip: {part: bq27425-g2b, preset: golden, config: {SOCI Delta: 1 %}}\n"
         "cell: {model: lco-4v35, soc: 75 %}\n",
         "avr: edges.elf, pins: {GPOUT: 2, 11: GPOUT}",
         "steps:\n- rest: 10 s\n- discharge: {current: 1 C, timeout: 5 min, "
         "until: 'contains(host.output, \"3 falls, 5 changes\")'}");
    build("level");
    play(0, ON_SUPPLY("bq27000"), "avr: level.elf, pins: {2: HDQ}",
         "steps:\n- wait: 10 ms\n- expect: not contains(host.output, \"held\")\n"
         "- pin: {HDQ: low}\n- wait: 2 ms\n- expect: contains(host.output, \"held\")");
}

/* 450 periods of 1024 K cycles at 128 kHz take 3686 s. */
TEST(power_down_stops_the_timers_and_the_watchdog_runs_on)
{
    build("nap");
    play(0, ON_SUPPLY("bq27200"), "avr: nap.elf",
         "steps:\n- wait: {until: 'contains(host.output, \"slept\")', timeout: 2 h}\n"
         "- expect: 3600 s <= time < 3700 s");
    build("watchdog");
    const char *said = play(0, ON_SUPPLY("bq27200"), "avr: watchdog.hex", "");
    assert_contains(said, "fresh with 42");
    assert_contains(said, "the watchdog has reset the AVR");
    assert_contains(said, "bitten with 42");
}

TEST(a_crash_fails_the_run_with_its_cause)
{
    static const char *const cases[][2] = {{"wild", "a write outside its RAM"},
                                           {"lost", "past the end of its flash"},
                                           {"invalid", "an invalid instruction"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        build(cases[i][0]);
        assert_contains(play(1, ON_SUPPLY("bq27200"), text_of("avr: %s.elf", cases[i][0]), ""),
                        cases[i][1]);
    }
}

TEST(endless_firmware_ends_with_the_duration_or_an_interrupt)
{
    build("busy");
    assert_contains(play(1, ON_SUPPLY("bq27200"), "avr: busy.elf",
                         "duration: 50 ms\nsteps:\n- wait: 9 ms\n"
                         "- expect: contains(host.output, \"idle\")"),
                    "the host last printed \"busy\"");
    struct command_result result =
        shell("bqsim run avr.yaml --json --set duration=5min 2>log & until grep -qs busy log; do "
              "kill -0 $! || exit 99; sleep 0.01; done; kill -INT $!; wait $!");
    assert_int_equal(result.status, 1);
    assert_contains(result.out, "interrupted");
}

TEST(bad_input_is_refused_before_the_run)
{
    static const char *const cases[][2] = {
        {"avr: none.elf", "1:13: "},
        {"avr: busy.elf, mcu: atmega382p", "1:28: simavr has no mcu 'atmega382p'; did you mean"},
        {"avr: busy.elf, mcu: atmega2560", "built for an atmega328p"},
        {"avr: busy.elf, clock: 16", "unit"},
        {"avr: busy.elf, pins: {HDQ: PF2}", "1:35: an atmega328 has no pin 'PF2'"},
        {"avr: busy.elf, pins: {20: HDQ}", "from 0 to 19"},
        {"avr: busy.elf, pins: {HQD: PD2}", "'HQD'"},
        {"avr: busy.elf, pins: {2: HDQ, PD2: HDQ}", "PD2 is wired twice"},
        {"avr: busy.elf, args: x", "needs a 'plugin'"},
        {"mcu: atmega8", "needs an 'avr'"},
        {"avr: /bin/sh", "not for an AVR"},
        {"avr: cut.elf", "cut short"},
        {"avr: cut.hex", "no end record"},
        {"avr: sum.hex", "sum.hex:1:1: this record's checksum is wrong"},
        {"avr: avr.yaml", "expected a record of Intel HEX"},
        {"avr: big.hex, mcu: attiny13", "give the right 'mcu'"},
    };
    build("busy");
    shell("head -c 200 busy.elf >cut.elf; head -n 3 busy.hex >cut.hex");
    scratch_file("sum.hex", ":02000000FFCF31\n:00000001FF\n");
    scratch_file("big.hex", ":02100000FFCF20\r\n:00000001FF\r\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(play(2, ON_SUPPLY("bq27000"), cases[i][0], ""), cases[i][1]);
    assert_contains(shell("mkdir bare && cp \"$(command -v bqsim)\" bare && "
                          "bare/bqsim check avr.yaml")
                        .err,
                    "built without its AVR plugin");
}

TEST_MAIN()
