/* Each rule, provoked by a scenario, with what its message must say. The limits are the
 * datasheets'. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

#define ON(part)                                                                                   \
    "cell: {model: supply, voltage: 3.83 V}\nchip: {tolerance: ideal, part: " part "}\n"
#define STEPS(list) "steps: [{wait: 6 s}, " list "]"
#define READ_I2C STEPS("{i2c: {write: [0x08], read: 2}}, {i2c: {write: [0x06], read: 2}}")
#define READ_HDQ STEPS("{hdq: {read: 0x08}}")
/* Manufacturer Info holds zeros, so with one byte of 1 its checksum is 0xFE. */
#define EDIT "{i2c: {write: [0x61, 0]}}, {i2c: {write: [0x3E, 58]}}, {i2c: {write: [0x40, 1]}}, "
#define COMMIT "{i2c: {write: [0x60, 0xFE]}}"

/* A host that drives the pins itself. */
#define PIN(line, level, time) "{pin: {" line ": " level "}}, {wait: " time "}, "
#define PULSE(low, high) PIN("HDQ", "low", low) PIN("HDQ", "float", high)
#define BREAK PULSE("200 us", "50 us")
#define ONE PULSE("30 us", "170 us")
#define ZERO PULSE("110 us", "90 us")
#define COMMAND_0X08(one) ZERO ZERO ZERO one ZERO ZERO ZERO ZERO

static const struct {
    const char *rule, *scenario;
    const char *says[4]; /* in this order: when and in what, the value, the limit, the cure */
} cases[] = {
    {"i2c.clock-rate",
     ON("bq27200") "bus: {speed: 200 kHz}\n" READ_I2C,
     {" s, reading VOLT (0x08): ", "200 kHz", "100 kHz", "Lower the clock"}},
    {"i2c.bit-timing",
     ON("bq27200") "bus: {speed: 200 kHz}\n" READ_I2C,
     {"reading VOLT (0x08): ", "SCL was high for 2.", "4 us", "lengthen"}},
    {"i2c.rise-time",
     ON("bq27200") "bus: {pullup: 10 kOhm, capacitance: 200 pF}\n" READ_I2C,
     {"at 6 s, reading VOLT (0x08): ", "1.695 us", "1 us", "Use 5.9"}},
    {"i2c.bus-free",
     ON("bq27425-g2a") "bus: {gap: 20 us}\n" READ_I2C,
     {"reading FLAGS (0x06): ", "20 us", "66 us", "longer gap"}},
    {"i2c.stretch-ignored",
     ON("bq27200") "bus: {stretch-limit: 25 ms}\n" STEPS(
         "{fault: stretch}, {i2c: {write: [0x08], read: 2}}"),
     {"reading VOLT (0x08): ", "25", "100 ms", "Raise its stretch limit"}},
    {"i2c.multi-byte-write",
     ON("bq27200") STEPS("{i2c: {write: [0x02, 1, 2]}}"),
     {"writing AR (0x02): ", "data byte 2", "takes 1", "of its own"}},
    {"hdq.bit-timing",
     ON("bq27000") "bus: {hdq: {zero: 70 us}}\n" READ_HDQ,
     {"reading VOLT (0x08): ", "low for 70", "86 us to 145 us", "Change the pulse"}},
    {"hdq.bit-timing",
     ON("bq27000") STEPS(BREAK COMMAND_0X08(PULSE("60 us", "140 us")) "{wait: 3 ms}"),
     {"reading VOLT (0x08) as the chip heard it: ", "low for 60", "50 us for a 1, and 86 us",
      "Change the pulse"}},
    {"hdq.break",
     ON("bq27000") "bus: {hdq: {break: 170 us}}\n" READ_HDQ,
     {"reading VOLT (0x08): ", "low for 170", "190 us", "for longer"}},
    {"hdq.collision",
     ON("bq27000") STEPS(BREAK COMMAND_0X08(ONE) "{wait: 700 us}, " BREAK),
     {"reading VOLT (0x08): ", "of the 8 bits", "Wait for all", "320 us"}},
    {"host.too-early",
     ON("bq27500") "steps: [{wait: 10 ms}, {control: FW_VERSION}, {control: RESET}, {wait: 10 ms}, "
                   "{i2c: {write: [0x00, 1, 0]}}]",
     {"sending DEVICE_TYPE (0x0001): ", "addressed 10", "250 ms", "Wait"}},
    {"host.poll-rate",
     ON("bq27500") "host: {poll: {every: 25 ms, read: [VOLT]}}\n" STEPS(""),
     {" s: VOLT (0x08)", "11 times in 250 ms", "10 in 5 s", "poll no faster"}},
    {"host.torn-read",
     ON("bq27000")
         STEPS("{hdq: {read: 8}}, {set: {voltage: 3.85 V}}, {wait: 6 s}, {hdq: {read: 9}}"),
     {" s: VOLT (0x08)", "from 0x0EF", "got 0x0FF", "high, low, high"}},
    {"access.read-only",
     ON("bq27200") STEPS("{i2c: {write: [0x08, 1]}}"),
     {"0x01", "VOLT (0x08)", "read-only", "take writes"}},
    {"access.reserved",
     ON("bq27500") STEPS("{i2c: {write: [0xF0], read: 1}}"),
     {"reading 0xF0: ", "refused", "end at 0x", "Stay within"}},
    {"access.sealed",
     ON("bq27500, sealed: true") STEPS(COMMIT),
     {"writing ", "(0x60): ", "sealed", "unseal key"}},
    {"flash.bad-checksum",
     ON("bq27542-g1") STEPS(EDIT "{i2c: {write: [0x60, 0x3A]}}"),
     {"(0x60): subclass 58", "0x3A was written", "0xFE was due", "255 minus"}},
    {"flash.uncommitted",
     ON("bq27542-g1") STEPS(EDIT "{wait: 1 s}"),
     {" s: ", "subclass 58", "never stored", "0xFE, to 0x60"}},
    {"flash.low-voltage",
     ON("bq27542-g1") STEPS("{set: {voltage: 2.7 V}}, {wait: 30 s}, " EDIT COMMIT),
     {"(0x60): subclass 58", "is 2.7", "2.8 V", "Charge the cell"}},
    {"flash.wear",
     ON("bq27200")
         STEPS("{repeat: {times: 6, steps: [{configure: {TCOMP: 1}}, {configure: {TCOMP: 2}}]}}"),
     {"TCOMP (0x7F)", "11 times", "good for 10", "program it once"}},
    {"config.not-in-update-mode",
     ON("bq27425-g2a") STEPS(EDIT COMMIT),
     {"(0x60): subclass 58", "dropped", "not in CONFIG UPDATE", "SET_CFGUPDATE"}},
    {"config.lost",
     ON("bq27220") STEPS("{configure: {Design Capacity: 1 Ah}}, {control: RESET}, {read: SOC}"),
     {"SOC (0x2C)", "was 1000 mAh", "is now 3000 mAh", "write it again"}},
    {"config.timeout",
     ON("bq27425-g2a") STEPS("{control: SET_CFGUPDATE}, {wait: 5 min}"),
     {"at 24", "CONFIG UPDATE", "4 min", "SOFT_RESET"}},
    {"analog.out-of-range",
     ON("bq27200") STEPS("{discharge: {current: 6 A, for: 6 s}}"),
     {" s: ", "120 mV", "100 mV", "smaller sense resistor"}},
    {"not-modelled",
     ON("bq27200") STEPS("{i2c: {write: [0x6E, 0x12]}}"),
     {"writing EE_EN (0x6E): ", "0x12", "not published", "write only 0xDD"}},
};

static enum rule rule_named(const char *name)
{
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        if (strcmp(rule_name(rule), name) == 0)
            return rule;
    fail_msg("there is no rule %s", name);
}

TEST(every_rule_is_provoked_and_explained)
{
    unsigned provoked = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        enum rule rule = rule_named(cases[i].rule);
        const struct outcome *outcome = session_outcome(run_text("%s", cases[i].scenario));
        const char *message = outcome->violations->by_rule[rule].messages[0];
        const char *rest = strncmp(message, "at ", 3) == 0 ? message : NULL;
        for (size_t j = 0; rest && j < COUNT_OF(cases[i].says); j++)
            rest = strstr(rest, cases[i].says[j]);
        if (!rest)
            fail_msg("%s says \"%s\"", cases[i].rule, message);
        provoked |= 1U << rule;
    }
    assert_int_equal(provoked, (1U << RULE_COUNT) - 1);
}

TEST(every_rule_is_in_the_manual)
{
    const char *page = file_text(SOURCE_DIR "/docs/rules.md");
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        assert_contains(page, text_of("| `%s` |", rule_name(rule)));
}

static void drive(struct rig *rig, enum line line, bool high)
{
    bench_drive_line(rig->bench, line, !high);
    rig_wait_ns(rig, 5 * NS_PER_US);
}

/* A whole packet of writes, whose start is held for 1 us where the part needs 4 us. */
static void bang_i2c(struct rig *rig, const uint8_t *bytes, size_t count)
{
    bench_drive_line(rig->bench, LINE_SDA, true);
    rig_wait_ns(rig, NS_PER_US);
    drive(rig, LINE_SCL, false);
    for (size_t clock = 0; clock < 9 * count; clock++) {
        drive(rig, LINE_SDA, (bytes[clock / 9] << 1 | 1) >> (8 - clock % 9) & 1);
        drive(rig, LINE_SCL, true);
        drive(rig, LINE_SCL, false);
    }
    drive(rig, LINE_SDA, false);
    drive(rig, LINE_SCL, true);
    drive(rig, LINE_SDA, true);
}

TEST(a_bit_banged_fault_is_named_by_what_follows_it)
{
    static const struct {
        uint8_t bytes[3];
        size_t count;
        const char *expected;
    } packets[] = {
        {{0xAA, 0x02, 0x01}, 3, "writing AR (0x02): SCL fell 1 us after a start"},
        {{0xAA, 0x08}, 2, "selecting VOLT (0x08): "},
        {{0xAA}, 1, "addressing device 0x55: "},
        {{0x40}, 1, "addressing device 0x20: "},
    };
    for (size_t i = 0; i < COUNT_OF(packets); i++) {
        struct rig *rig = rig_new(ON("bq27200"));
        rig_wait_s(rig, 6);
        bang_i2c(rig, packets[i].bytes, packets[i].count);
        rig_wait_s(rig, 1);
        rig_read(rig, "TEMP");
        assert_contains(rig_message(rig, RULE_I2C_BIT_TIMING), packets[i].expected);
    }
}

TEST_MAIN()
