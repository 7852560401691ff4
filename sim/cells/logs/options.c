#include "sim/cells/logs/options.h"

#include <stdio.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/cells/logs/heading.h"

const char *const log_option_names[LOG_OPTION_COUNT] = {
    "time-column",      "current-column", "voltage-column", "temperature-column",
    "power-column",     "time-unit",      "current-unit",   "voltage-unit",
    "temperature-unit", "power-unit",     "sign",           "dates",
    "decimal",          "sheet"};

static const struct {
    const char *argument, *help;
} usage[LOG_OPTION_COUNT] = {
    {"COLUMN", "the log's time column, by heading or by number from 1"},
    {"COLUMN", "its current column, or none"},
    {"COLUMN", "its voltage column, or none"},
    {"COLUMN", "its temperature column, or none"},
    {"COLUMN", "its power column, to use in place of a current"},
    {"UNIT", "ns, us, ms, s, min, h or d"},
    {"UNIT", "nA, uA, mA or A"},
    {"UNIT", "uV, mV or V"},
    {"UNIT", "C, F, K or decicelsius"},
    {"UNIT", "uW, mW, W or kW"},
    {"SIGN", "discharge-negative or discharge-positive"},
    {"ORDER", "day-first or month-first"},
    {"MARK", "point or comma"},
    {"NAME", "the sheet of an .xlsx file; the largest"},
};

const char *log_option_argument(size_t option)
{
    return usage[option].argument;
}

const char *log_option_help(size_t option)
{
    return usage[option].help;
}

struct log_option_text log_option_text(enum log_option_style style, size_t option,
                                       const char *value)
{
    struct log_option_text result;
    snprintf(result.text, sizeof result.text, style == LOG_STYLE_COMMAND ? "`--%s %s`" : "`%s: %s`",
             log_option_names[option], value ? value : usage[option].argument);
    return result;
}

static bool set_value(struct log_options *options, int option, const char *value)
{
    static const char *const signs[] = {"discharge-negative", "discharge-positive",
                                        "charge-positive", "charge-negative"};
    static const char *const orders[] = {"day-first", "month-first"};
    static const char *const marks[] = {"point", "comma", ".", ","};
    int choice;
    if (option == LOG_OPTION_SHEET) {
        options->sheet = value;
        return *value;
    }
    if (option < LOG_OPTION_UNIT) {
        options->column[option] = value;
        return *value;
    }
    if (option < LOG_OPTION_SIGN) {
        enum log_quantity quantity = (enum log_quantity)(option - LOG_OPTION_UNIT);
        options->unit[quantity] = value;
        return log_unit_named(value, quantity);
    }
    if (option == LOG_OPTION_SIGN) {
        choice = names_find(value, signs, COUNT_OF(signs));
        options->sign = choice % 2 ? LOG_DISCHARGE_POSITIVE : LOG_DISCHARGE_NEGATIVE;
    } else if (option == LOG_OPTION_DATES) {
        choice = names_find(value, orders, COUNT_OF(orders));
        options->dates = choice ? LOG_MONTH_FIRST : LOG_DAY_FIRST;
    } else {
        choice = names_find(value, marks, COUNT_OF(marks));
        options->decimal_mark = choice % 2 ? ',' : '.';
    }
    return choice >= 0;
}

bool log_option_set(struct log_options *options, const char *name, const char *value,
                    struct location where, struct error *error)
{
    int option = names_find(name, log_option_names, LOG_OPTION_COUNT);
    if (option < 0)
        return fail_at(error, where, "unknown option '%s'%s", name,
                       names_hint(name, log_option_names, LOG_OPTION_COUNT).text);
    struct log_options changed = *options;
    if (!set_value(&changed, option, value))
        return fail_at(error, where, "'%s' is not a valid %s; expected %s", value,
                       log_option_names[option], usage[option].help);
    *options = changed;
    return true;
}
