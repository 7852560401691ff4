/* Names as people spell them, and the stored values that go by those names. */
#include "tests/support/check.h"

#include "models/core/numbers.h"
#include "sim/base/names/part_names.h"
#include "sim/base/support/names.h"
#include "sim/scenario/reader/setting.h"

static const struct location name_at = {"a.yaml", 2, 3};
static const struct location value_at = {"a.yaml", 2, 20};
static struct error error;

static const struct part *bq27200(void)
{
    const struct part *part = find_part("BQ 27200", name_at, &error);
    assert_non_null(part);
    return part;
}

TEST(spelling_makes_no_difference)
{
    assert_true(names_equal("Reserve Cap-mAh", "reserve_capmah"));
    assert_true(names_equal("Flags()", "FLAGS\u00A0"));
    assert_false(names_equal("EDV1", "EDV"));
    assert_false(names_equal("TCA Set %", "TCA Set"));
    static const char *const names[] = {NULL, "TTE", "TTECP"};
    assert_int_equal(names_find("tte-cp", names, COUNT_OF(names)), 2);
    assert_int_equal(names_find("", names, COUNT_OF(names)), -1);
}

TEST(a_hint_gives_the_nearest_name_or_the_list)
{
    static const char *const names[] = {"discharge current", "charge", "rest"};
    static const char *const cases[][2] = {
        {"chrage", "; did you mean 'charge'?"},
        {"rests", "; did you mean 'rest'?"},
        {"current", "; did you mean 'discharge current'?"},
        {"x", "; expected one of: discharge current, charge, rest"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(names_hint(cases[i][0], names, COUNT_OF(names)).text, cases[i][1]);

    struct name_hint hint = name_hint_for("x");
    for (int i = 0; i < 100; i++)
        name_hint_offer(&hint, "rest");
    assert_string_equal(name_hint_text(&hint), "");
}

TEST(registers_are_found_by_name_and_address)
{
    static const struct {
        const char *name;
        unsigned address, size;
    } cases[] = {{"nac", 0x0C, 2},  {"Nominal Available Capacity", 0x0C, 2},
                 {"0x0C", 0x0C, 2}, {"NACL", 0x0C, 1},
                 {"NACH", 0x0D, 1}, {"13", 0x0D, 1}};
    struct arena memory = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct chip_register *reg =
            find_register(bq27200(), cases[i].name, &memory, name_at, &error);
        assert_non_null(reg);
        assert_int_equal(reg->address, cases[i].address);
        assert_int_equal(value_type_size(reg->type), cases[i].size);
    }
    arena_free(&memory);

    const struct chip_bit *bit;
    assert_non_null(find_signal(bq27200(), "flags.vdq", NULL, &bit, name_at, &error));
    assert_int_equal(bit->shift, 2);
}

TEST(an_unknown_name_gets_advice)
{
    static const char *const cases[][2] = {
        {"VOLTS", "a.yaml:2:3: unknown register 'VOLTS' for the bq27200; did you mean 'VOLT'?"},
        {"VDQ", "did you mean 'FLAGS.VDQ'?"},
        {"FLAGS.IMN", "did you mean 'IMIN'?"},
        {"VOLT.CI", "unknown bit 'CI' of VOLT; did you mean 'FLAGS.CI'?"},
        {"VOLT.XY", "has no named bits"},
        {"Design Capacity", "a stored value"},
        {"NACH", "one byte of NAC"},
        {"0x50", "no register at 0x50"},
    };
    const struct chip_bit *bit;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(find_signal(bq27200(), cases[i][0], NULL, &bit, name_at, &error));
        assert_contains(error.text, cases[i][1]);
    }
    assert_null(find_part("bq2720", name_at, &error));
    assert_contains(error.text, "did you mean 'bq27200'?");
    assert_null(
        find_register(find_part("bq26500", name_at, &error), "TTECP", NULL, name_at, &error));
    assert_contains(error.text, "(the bq27000 has it)");

    bool is_line;
    unsigned index;
    assert_true(find_pin(bq27200(), BUS_I2C, "sda", &is_line, &index, name_at, &error));
    assert_true(is_line && index == LINE_SDA);
    assert_false(find_pin(bq27200(), BUS_I2C, "HDQ", &is_line, &index, name_at, &error));
}

static bool parse(const char *name, const char *value, struct setting *setting)
{
    struct setting_scope scope = {bq27200(), .sense_ohm = 0.02, .rated_ah = 1.2};
    return setting_parse(&scope, name, name_at, value, value_at, setting, &error);
}

TEST(settings_follow_the_datasheet_formulas)
{
    static const struct {
        const char *name, *value;
        double raw;
    } cases[] = {
        {"Design Capacity", "1200 mAh", 26}, /* 1200 * 20 / (256 * 3.57) */
        {"EDV1", "3.4 V", 169},              /* 3400 / 8 - 256 */
        {"EDV1", "3404 mV", 170},            /* a half goes up */
        {"Standby Current", "10 mA", 28},    /* 10 * 20 / 7.14 */
        {"Taper Current", "C/12", 9},        /* 100 * 20 / 228 */
        {"Self Discharge", "0.2 %/day", 8},  /* 1.61 / 0.2 */
        {"Self Discharge", "0 %/day", 0},
        {"EDV1", "0xA9", 169},
        {"ILMD", "26", 26},
        {"PKCFG", "0b101", 5},
        {"PKCFG.GPIEN", "true", 1},
        {"PKCFG.BOFF", "7", 7},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct setting setting;
        if (!parse(cases[i].name, cases[i].value, &setting))
            fail_msg("%s", error.text);
        assert_near(setting.raw, cases[i].raw, 0);
    }
}

TEST(a_bad_setting_is_refused_with_its_cause)
{
    static const char *const cases[][3] = {
        {"EDV1", "3400", "a.yaml:2:20: '3400' needs a unit"},
        {"EDV1", "2 V", "from 2.048 V to 4.088 V"},
        {"Design Capacity", "20 Ah", "with a sense resistor of 20 mOhm"},
        {"Self Discharge", "9 %/day", "out of range"},
        {"Taper Current", "0x80", "from 0 to 127"},
        {"ILMD", "256", "from 0 to 255"},
        {"ILMD", "1.5", "a whole number"},
        {"PKCFG", "3 V", "a whole number"},
        {"PKCFG.BOFF", "8", "from 0 to 7"},
        {"Desing Capacity", "1 Ah", "a.yaml:2:3: unknown parameter"},
        {"GPIEN", "1", "did you mean 'PKCFG.GPIEN'?"},
        {"LMD", "1 Ah", "is a register"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct setting setting;
        assert_false(parse(cases[i][0], cases[i][1], &setting));
        assert_contains(error.text, cases[i][2]);
    }
}

TEST_MAIN()
