#include "sim/cells/logs/heading.h"

#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/units/number.h"

#define HEADING_BYTES 160
#define MOST_PARTS 3

enum {
    RANK_NAME = 100,
    RANK_SYMBOL = 90,
    RANK_UNIT_ALONE = 80,
    RANK_BARE_TIME_SYMBOL = 40, /* "Ns" and "D" are more often a count than a time */
    RANK_WHOLE = 5,
    RANK_WITH_UNIT = 2,
    RANK_ANGLED = -1, /* "<I>" is the mean of "I" over the row */
    RANK_NUMBERED = -8,
    RANK_AVERAGE_CURRENT = -11, /* a gauge's only measured current, among many that it predicts */
    RANK_UNKNOWN_WORD = -12,
    RANK_DIRECTED = -20,
    RANK_SECONDARY = -35,
    RANK_DATED = -30,
    RANK_PER_STEP = -45,
};

struct tally {
    int count[LOG_WORD_UNKNOWN + 1], words, numbers;
    enum log_quantity name, symbol;
    const struct log_unit *unit;
    bool mixed_units, several_units;
};

const char *log_quantity_name(enum log_quantity quantity)
{
    static const char *const names[] = {"time", "current", "voltage", "temperature", "power"};
    return names[quantity];
}

const struct log_unit *log_unit_named(const char *text, enum log_quantity quantity)
{
    char folded[LOG_WORD_BYTES];
    log_fold(text, folded, sizeof folded);
    const struct log_unit *unit = log_word_unit(folded + (strncmp(folded, "deg ", 4) ? 0 : 4));
    return unit && (quantity == LOG_QUANTITIES || unit->quantity == quantity) ? unit : NULL;
}

static bool count_known(struct tally *tally, const char *word)
{
    enum log_word kind = log_word_kind(word);
    enum log_quantity symbol = log_word_symbol(word);
    const struct log_unit *unit = log_word_unit(word);
    if (kind != LOG_WORD_UNKNOWN) {
        tally->count[kind]++;
        if (kind < LOG_WORD_DATE)
            tally->name = (enum log_quantity)kind;
    } else if (symbol != LOG_QUANTITIES && tally->symbol == LOG_QUANTITIES &&
               (!unit || tally->words == 0)) {
        tally->symbol = symbol;
    } else if (unit && tally->unit) {
        tally->mixed_units |= unit->quantity != tally->unit->quantity;
        /* The first of "Volts (mV)" is a name; the first of "h:min" is the largest. */
        if (unit->quantity == LOG_TIME)
            tally->several_units |= unit != tally->unit;
        else
            tally->unit = unit;
    } else if (unit) {
        tally->unit = unit;
    } else {
        return false;
    }
    tally->words++;
    return true;
}

/* Also reads words that are run together: "vbat", "testtime", "Zellspannung", "测试时间". */
static bool count_compound(struct tally *tally, const char *word, int parts)
{
    if (count_known(tally, word))
        return true;
    size_t length = strlen(word);
    if (parts == 1 || length < 4 || length >= LOG_WORD_BYTES)
        return false;
    for (size_t cut = length - 2; cut > 0; cut--) {
        char first[LOG_WORD_BYTES] = "";
        memcpy(first, word, cut);
        if (cut < 3 && (parts < MOST_PARTS || log_word_symbol(first) == LOG_QUANTITIES))
            continue;
        struct tally trial = *tally;
        if (count_known(&trial, first) && count_compound(&trial, word + cut, parts - 1)) {
            *tally = trial;
            return true;
        }
    }
    return false;
}

/* Whether a digit follows that letter directly, which makes it no unit. */
static bool names_channel(const char *text, char letter)
{
    for (; *text; text++)
        if ((*text | 0x20) == letter && number_is_digit(text[1]))
            return true;
    return false;
}

static struct tally count_words(const char *text)
{
    struct tally tally = {.name = LOG_QUANTITIES, .symbol = LOG_QUANTITIES};
    char folded[HEADING_BYTES], *rest;
    log_fold(text, folded, sizeof folded);
    for (char *word = strtok_r(folded, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (number_is_digit(*word)) {
            tally.numbers++;
        } else if (!word[1] && number_is_digit(*rest) && log_word_symbol(word) == LOG_QUANTITIES &&
                   (tally.name != LOG_QUANTITIES || names_channel(text, *word))) {
            continue; /* the channel in "Temperature A1" or "D0-D7" */
        } else if (!count_compound(&tally, word, MOST_PARTS)) {
            tally.count[LOG_WORD_UNKNOWN]++;
            tally.words++;
        }
    }
    return tally;
}

static struct tally count_in_any_code_page(const char *text)
{
    struct tally tally = count_words(text);
    char recoded[HEADING_BYTES];
    for (size_t page = 0; page < LOG_CODE_PAGES && tally.count[LOG_WORD_UNKNOWN]; page++) {
        if (!log_recode(text, page, recoded, sizeof recoded))
            continue;
        struct tally other = count_words(recoded);
        if (other.words - other.count[LOG_WORD_UNKNOWN] >
            tally.words - tally.count[LOG_WORD_UNKNOWN])
            return other;
    }
    return tally;
}

/* A factor, as in "(10 mA)", or a word that is no unit of ours, as in "(C/10)" or "[ticks]". */
static bool brackets_are_unclear(const char *text, const struct log_unit *unit)
{
    const char *open = NULL;
    for (const char *at = strpbrk(text, "(["); at; at = strpbrk(at + 1, "(["))
        open = at;
    if (!open)
        return false;
    struct tally inside = count_words(open);
    return unit ? inside.unit && inside.numbers : inside.count[LOG_WORD_UNKNOWN] > 0;
}

static enum log_quantity find_quantity(const char *text, const struct tally *tally, int *rank)
{
    enum log_quantity by_unit = tally->unit ? tally->unit->quantity : LOG_QUANTITIES;
    *rank = RANK_NAME;
    if (by_unit != LOG_QUANTITIES && tally->count[by_unit])
        return by_unit;
    if (tally->name != LOG_QUANTITIES)
        return tally->unit ? LOG_QUANTITIES : tally->name;
    if (tally->count[LOG_WORD_DATE] && (!tally->unit || by_unit == LOG_TIME))
        return LOG_TIME;

    *rank = RANK_SYMBOL;
    if (tally->symbol == LOG_TIME && !tally->unit)
        return strchr(text, 'T') || tally->numbers ? LOG_TEMPERATURE : LOG_TIME;
    if (tally->symbol == LOG_TIME && by_unit == LOG_TEMPERATURE)
        return LOG_TEMPERATURE;
    if (tally->symbol != LOG_QUANTITIES && tally->unit)
        return tally->symbol == by_unit ? by_unit : LOG_QUANTITIES;
    if (tally->symbol != LOG_QUANTITIES)
        return tally->count[LOG_WORD_UNKNOWN] ? LOG_QUANTITIES : tally->symbol;

    /* In an unknown language the unit still tells, but the letter in "Channel A" is none. */
    *rank = RANK_UNIT_ALONE;
    bool set_apart = strpbrk(text, "([/_,") || strstr(text, "°") || strstr(text, "（");
    if (by_unit == LOG_TEMPERATURE && tally->words == 1 && strlen(text) == 1)
        return LOG_QUANTITIES;
    if (by_unit == LOG_TIME && strlen(text) <= 2)
        *rank = RANK_BARE_TIME_SYMBOL;
    return set_apart || !tally->count[LOG_WORD_UNKNOWN] ? by_unit : LOG_QUANTITIES;
}

struct log_heading log_heading_read(const char *text)
{
    static const char *const native[] = {"time_s", "current_a", "voltage_v", "temp_c", "power_w"};
    struct tally tally = count_in_any_code_page(text);
    const int *count = tally.count;
    struct log_heading heading = {
        .unit = tally.unit,
        .unit_unclear = tally.several_units || brackets_are_unclear(text, tally.unit),
        .whole = count[LOG_WORD_WHOLE],
        .per_step = count[LOG_WORD_STEP],
        .dated = count[LOG_WORD_DATE],
        .mode = count[LOG_WORD_MODE] || count[LOG_WORD_STEP],
        .step_number =
            count[LOG_WORD_STEP] && tally.words == count[LOG_WORD_STEP] + count[LOG_WORD_INDEX],
        .direction = !!count[LOG_WORD_CHARGE] - !!count[LOG_WORD_DISCHARGE],
    };
    enum log_quantity quantity = find_quantity(text, &tally, &heading.rank);
    if (count[LOG_WORD_OTHER] || count[LOG_WORD_MODE] || count[LOG_WORD_INDEX] ||
        tally.mixed_units || (heading.per_step && quantity != LOG_TIME))
        quantity = LOG_QUANTITIES;
    heading.quantity = quantity;
    heading.unit_alone = tally.unit && tally.words == 1;
    bool average_current = quantity == LOG_CURRENT && count[LOG_WORD_AVERAGE];
    bool secondary = count[LOG_WORD_SECONDARY] || (count[LOG_WORD_AVERAGE] && !average_current);
    heading.native =
        quantity != LOG_QUANTITIES && !strpbrk(text, "( ") && names_equal(text, native[quantity]);
    heading.rank +=
        RANK_WHOLE * heading.whole + RANK_WITH_UNIT * !!tally.unit +
        RANK_NUMBERED * !!tally.numbers + RANK_DIRECTED * !!heading.direction +
        RANK_UNKNOWN_WORD * (count[LOG_WORD_UNKNOWN] > 1 ? 2 : count[LOG_WORD_UNKNOWN]) +
        RANK_SECONDARY * secondary + RANK_AVERAGE_CURRENT * average_current +
        RANK_DATED * heading.dated + RANK_PER_STEP * heading.per_step +
        RANK_ANGLED * (*text == '<');
    return heading;
}
