#include "tests/support/check.h"

#include <locale.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "models/core/random.h"
#include "sim/base/units/unit.h"
#include "sim/base/units/units.h"

static const struct location here = {"a.yaml", 3, 7};

static bool parse(const char *text, enum dimension dimension, double *value, struct error *error)
{
    struct quantity_limits limits = {dimension, -INFINITY, INFINITY, .rated_ah = 2};
    return units_parse_within(text, &limits, value, here, error);
}

TEST(quantities_are_read_as_people_type_them)
{
    static const struct {
        const char *text;
        enum dimension dimension;
        double value;
    } cases[] = {
        {"500mA", DIMENSION_CURRENT, 0.5},
        {" 0.5 A ", DIMENSION_CURRENT, 0.5},
        {"0,5 A", DIMENSION_CURRENT, 0.5},
        {"0,125 A", DIMENSION_CURRENT, 0.125},
        {"500\u00A0ma", DIMENSION_CURRENT, 0.5},
        {"\u221240 \u00B5A", DIMENSION_CURRENT, -40e-6},
        {"C/2", DIMENSION_CURRENT, 1},
        {"-C / 20", DIMENSION_CURRENT, -0.1},
        {"0.5 C", DIMENSION_CURRENT, 1},
        {"3C/4", DIMENSION_CURRENT, 1.5},
        {"3800 mV", DIMENSION_VOLTAGE, 3.8},
        {"+.38e1v", DIMENSION_VOLTAGE, 3.8},
        {"1100 mah", DIMENSION_CHARGE, 1.1},
        {"2.3 A.h", DIMENSION_CHARGE, 2.3},
        {"7200 J", DIMENSION_ENERGY, 2},
        {"20 m\u03A9", DIMENSION_RESISTANCE, 0.02},
        {"20 m\u2126", DIMENSION_RESISTANCE, 0.02},
        {"20 milliohms", DIMENSION_RESISTANCE, 0.02},
        {"4.7 KOhm", DIMENSION_RESISTANCE, 4700},
        {"1 MOhm", DIMENSION_RESISTANCE, 1e6},
        {"0.1 \u03BCF", DIMENSION_CAPACITANCE, 1e-7},
        {"400 khz", DIMENSION_FREQUENCY, 4e5},
        {"25 C", DIMENSION_TEMPERATURE, 25},
        {"25 degC", DIMENSION_TEMPERATURE, 25},
        {"25° C", DIMENSION_TEMPERATURE, 25},
        {"-10°C", DIMENSION_TEMPERATURE, -10},
        {"25 degrees Celsius", DIMENSION_TEMPERATURE, 25},
        {"298.15 K", DIMENSION_TEMPERATURE, 25},
        {"5 K", DIMENSION_TEMPERATURE_STEP, 5},
        {"5 °C", DIMENSION_TEMPERATURE_STEP, 5},
        {"80%", DIMENSION_PERCENT, 80},
        {"0.2 %/day", DIMENSION_PERCENT_PER_DAY, 0.2},
        {"1h30min", DIMENSION_TIME, 5400},
        {"1.5", DIMENSION_NONE, 1.5},
        {"50 %", DIMENSION_NONE, 0.5},
        {"0x1F", DIMENSION_NONE, 31},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        double value;
        if (!parse(cases[i].text, cases[i].dimension, &value, &error))
            fail_msg("%s", error.text);
        if (value != cases[i].value)
            fail_msg("%s gave %.17g", cases[i].text, value);
    }
}

TEST(a_bad_quantity_is_refused_with_its_cause)
{
    static const struct {
        const char *text;
        enum dimension dimension;
        const char *message;
    } cases[] = {
        {"500", DIMENSION_CURRENT, "a.yaml:3:7: '500' needs a unit"},
        {"0", DIMENSION_TIME, "needs a unit"},
        {"40", DIMENSION_PERCENT, "such as 40 %"},
        {"1 h 30", DIMENSION_TIME, "needs a unit"},
        {"30 min 1 h", DIMENSION_TIME, "the largest first"},
        {"5 m", DIMENSION_TIME, "ms, s, min"},
        {"500 mAh", DIMENSION_CURRENT, "is a charge, but a current"},
        {"1 C", DIMENSION_CHARGE, "is a C-rate"},
        {"25 °C", DIMENSION_CURRENT, "is a temperature"},
        {"500 MA", DIMENSION_CURRENT, "did you mean 'mA'?"},
        {"8 mhz", DIMENSION_FREQUENCY, "did you mean 'MHz'?"},
        {"1,100 mAh", DIMENSION_CHARGE, "write 1.100 or 1100"},
        {"C/0", DIMENSION_CURRENT, "divides by zero"},
        {"3.7 V DC", DIMENSION_VOLTAGE, "unexpected 'DC'"},
        {"1.2.3 V", DIMENSION_VOLTAGE, "unexpected"},
        {"-300 C", DIMENSION_TEMPERATURE, "absolute zero"},
        {"NaN V", DIMENSION_VOLTAGE, "not a finite number"},
        {"-.inf", DIMENSION_NONE, "not a finite number"},
        {"1e999 V", DIMENSION_VOLTAGE, "too large"},
        {"1e99999999999 V", DIMENSION_VOLTAGE, "too large"},
        {"3 V", DIMENSION_NONE, "expected a plain number"},
        {"", DIMENSION_VOLTAGE, "empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        double value = 42;
        if (parse(cases[i].text, cases[i].dimension, &value, &error))
            fail_msg("%s was accepted", cases[i].text);
        assert_contains(error.text, cases[i].message);
        assert_true(value == 42);
    }
}

TEST(limits_are_kept_and_stated)
{
    struct error error;
    double value;
    assert_true(units_parse_between("4200 mV", DIMENSION_VOLTAGE, 2, 4.2, &value, here, &error));
    assert_false(units_parse_between("4201 mV", DIMENSION_VOLTAGE, 2, 4.2, &value, here, &error));
    assert_contains(error.text, "from 2 V to 4.2 V");

    struct quantity_limits positive = {DIMENSION_CURRENT, 0, INFINITY, .above_low = true};
    assert_false(units_parse_within("0 A", &positive, &value, here, &error));
    assert_contains(error.text, "more than 0 A");
    assert_false(units_parse_within("1 C", &positive, &value, here, &error));
    assert_contains(error.text, "no capacity is known");
}

TEST(other_quantities_convert_within_their_kind)
{
    struct error error;
    double value;
    assert_true(units_parse_in("50000 J/mol", "kJ/mol", 0, 100, &value, here, &error));
    assert_near(value, 50, 0);
    assert_true(units_parse_in("1 % per day", "%/year", 0, 1000, &value, here, &error));
    assert_near(value, 365, 1e-12);
    assert_true(units_parse_in("0.01 %/°C", "ppm/K", 0, 1000, &value, here, &error));
    assert_near(value, 100, 0);
    assert_false(units_parse_in("3 W/K", "K/W", 0, 100, &value, here, &error));
    assert_false(units_parse_in("2 kg", "g", 1, 500, &value, here, &error));
    assert_contains(error.text, "from 1 g to 500 g");
}

TEST(durations_are_exact)
{
    static const struct {
        const char *text;
        int64_t ns;
    } cases[] = {
        {"66 us", 66000},
        {"0 s", 0},
        {"1 h 30 min", 5400 * NS_PER_S},
        {"0.1 h", 360 * NS_PER_S},
        {"2 months", 60 * NS_PER_DAY},
        {"3650 d 1 ns", 3650 * NS_PER_DAY + 1},
        {"315360000.000000001 s", 3650 * NS_PER_DAY + 1},
        {"36525 d", LONGEST_RUN_NS},
    };
    struct error error;
    int64_t ns;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(units_parse_duration(cases[i].text, &ns, here, &error));
        assert_int_equal(ns, cases[i].ns);
    }
    static const char *const refused[] = {"36525 d 1 ns", "1e30 y", "-1 s", "0.1 ns", "5", "5 V"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(units_parse_duration(refused[i], &ns, here, &error));
}

TEST(whole_numbers_and_booleans)
{
    struct error error;
    int64_t number;
    assert_true(units_parse_integer("0b1010_0101", 0, 255, &number, here, &error));
    assert_int_equal(number, 0xA5);
    assert_true(units_parse_integer("010", 0, 255, &number, here, &error));
    assert_int_equal(number, 10);
    assert_true(units_parse_integer("-1e3", -1000, 0, &number, here, &error));
    assert_int_equal(number, -1000);
    assert_false(units_parse_integer("0x100", 0, 255, &number, here, &error));
    assert_contains(error.text, "from 0 to 255");
    assert_false(units_parse_integer("1.5", 0, 255, &number, here, &error));
    assert_false(units_parse_integer("0x", 0, 255, &number, here, &error));
    assert_false(units_parse_integer("18446744073709551615", -9, 9, &number, here, &error));

    uint64_t seed;
    assert_true(units_parse_unsigned("18446744073709551615", &seed, here, &error));
    assert_true(seed == UINT64_MAX);
    assert_false(units_parse_unsigned("18446744073709551616", &seed, here, &error));
    assert_false(units_parse_unsigned("-1", &seed, here, &error));

    bool flag = false;
    assert_true(units_parse_boolean("Yes", &flag, here, &error) && flag);
    assert_true(units_parse_boolean("off", &flag, here, &error) && !flag);
    assert_false(units_parse_boolean("-1", &flag, here, &error));
}

TEST(quantities_are_printed_as_people_read_them)
{
    assert_string_equal(units_text(3.81249, DIMENSION_VOLTAGE).text, "3.812 V");
    assert_string_equal(units_text(0.99996, DIMENSION_VOLTAGE).text, "1 V");
    assert_string_equal(units_text(1.051, DIMENSION_CHARGE).text, "1051 mAh");
    assert_string_equal(units_text(0.02, DIMENSION_RESISTANCE).text, "20 mOhm");
    assert_string_equal(units_text(-0.5, DIMENSION_TEMPERATURE).text, "-0.5 °C");
    assert_string_equal(units_text(-0.0, DIMENSION_CURRENT).text, "0 A");
    assert_string_equal(units_text(1.5e300, DIMENSION_NONE).text, "1.5e300");
    assert_string_equal(units_text(NAN, DIMENSION_VOLTAGE).text, "nan V");
    assert_string_equal(units_duration_text(66000).text, "66 us");
    assert_string_equal(units_duration_text(2560 * NS_PER_MS).text, "2.56 s");
    assert_string_equal(units_duration_text(19800 * NS_PER_S).text, "5 h 30 min");
    assert_string_equal(units_duration_text(-90500 * NS_PER_MS).text, "-1 min 30.5 s");
    assert_string_equal(units_duration_text(30 * NS_PER_DAY - 1).text, "30 d");
}

TEST(what_is_printed_reads_back)
{
    struct random random = {1};
    for (int i = 0; i < 3000; i++) {
        enum dimension dimension = (enum dimension)(random_bits(&random) % DIMENSION_COUNT);
        double value = pow(10, random_between(&random, -12, 9));
        char text[64];
        struct buffer buffer = BUFFER_OVER(text);
        units_format_digits(&buffer, value, dimension, 17);
        struct error error;
        double read;
        if (!parse(text, dimension, &read, &error) || read != value)
            fail_msg("%.17g was printed as %s", value, text);
    }
}

TEST(each_dimension_is_held_in_the_unit_that_its_symbol_spells)
{
    for (enum dimension dimension = 0; dimension < DIMENSION_COUNT; dimension++) {
        struct unit spelled = {.factor = 1}, held = unit_of(dimension);
        unit_scan_quotient(units_symbol(dimension), &spelled);
        assert_true(powers_equal(held.powers, spelled.powers));
        assert_true(held.factor == spelled.factor);
        assert_int_equal(held.exponent, spelled.exponent);
        assert_int_equal(held.style, spelled.style);
    }
}

static int take_locale(void **state __attribute__((unused)))
{
    setlocale(LC_ALL, ""); /* whichever it is, it must make no difference */
    return 0;
}

TEST_MAIN(.group_setup = take_locale)
