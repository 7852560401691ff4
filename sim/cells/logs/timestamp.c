#include "sim/cells/logs/timestamp.h"

#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/text/text.h"
#include "sim/base/units/number.h"
#include "sim/cells/logs/vocabulary.h"

#define MOST_DIGITS 9

struct field {
    int value, digits;
};

static bool read_field(const char **at, struct field *field)
{
    *field = (struct field){0};
    for (; number_is_digit(**at) && field->digits < MOST_DIGITS; ++*at, field->digits++)
        field->value = field->value * 10 + (**at - '0');
    return field->digits && !number_is_digit(**at);
}

static int month_named(const char *word)
{
    static const char *const months[] = {
        " jan january ",     " feb february ", " mar march mrz ",
        " apr april ",       " may mai ",      " jun june ",
        " jul july ",        " aug august ",   " sep sept september ",
        " oct october okt ", " nov november ", " dec december dez "};
    for (size_t i = 0; i < COUNT_OF(months); i++)
        if (log_word_in(word, months[i]))
            return (int)i + 1;
    return 0;
}

static bool set_date(struct log_timestamp *timestamp, int year, int month, int day)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    year += year < 100 ? 2000 : 0;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (year > 9999 || month < 1 || month > 12 || day < 1 ||
        day > lengths[month - 1] + (leap && month == 2))
        return false;
    int past = year - 1, days = past * 365 + past / 4 - past / 100 + past / 400 + day;
    for (int i = 1; i < month; i++)
        days += lengths[i - 1] + (leap && i == 2);
    timestamp->days = days;
    timestamp->has_date = true;
    return true;
}

/* What comes before the clock: nothing, a count of days, or a date. */
static bool read_days(const char *at, const char *end, enum log_date_order order,
                      struct log_timestamp *timestamp)
{
    struct field field[3];
    int count = 0, month = 0;
    while (at < end) {
        char word[16] = "";
        size_t length = 0;
        for (; at < end && (*at | 0x20) >= 'a' && (*at | 0x20) <= 'z' && length < 15; at++)
            word[length++] = (char)(*at | 0x20);
        if (length > 2 && month_named(word)) {
            month = month_named(word);
        } else if (length) {
            if (!log_word_in(word, " t d day days mon tue wed thu fri sat sun "))
                return false;
        } else if (number_is_digit(*at)) {
            if (count == 3 || !read_field(&at, &field[count++]))
                return false;
        } else if ((*at == '-' && !count && !month) || !(*at & 0x80 || strchr(" -/.,_", *at))) {
            return false;
        } else {
            at++;
        }
    }
    if (month)
        return count == 2 &&
               (field[0].digits == 4 ? set_date(timestamp, field[0].value, month, field[1].value)
                                     : set_date(timestamp, field[1].value, month, field[0].value));
    if (count == 1 && field[0].digits == 8)
        return set_date(timestamp, field[0].value / 10000, field[0].value / 100 % 100,
                        field[0].value % 100);
    if (count < 3) {
        timestamp->days = count ? field[0].value : 0;
        return count < 2 && timestamp->has_clock;
    }
    if (field[0].digits == 4)
        return set_date(timestamp, field[0].value, field[1].value, field[2].value);
    timestamp->ambiguous_order = true;
    int first = field[0].value, second = field[1].value, year = field[2].value;
    return (order != LOG_DAY_FIRST && set_date(timestamp, year, first, second)) ||
           (order != LOG_MONTH_FIRST && set_date(timestamp, year, second, first));
}

/* What may follow a clock: AM or PM, then a time zone. */
static bool read_suffix(const char *at, int hours, struct log_timestamp *timestamp)
{
    at += strncmp(at, "\u202F", 3) == 0 ? 3 : strspn(at, " ");
    if (*at && strchr("AaPp", *at) && (at[1] | 0x20) == 'm') {
        if (hours > 12)
            return false;
        timestamp->seconds += 3600 * (hours % 12 - hours + ((*at | 0x20) == 'p' ? 12 : 0));
        at += 2 + strspn(at + 2, " ");
    }
    /* A zone that is only named counts as local time, since names such as IST are ambiguous. */
    size_t capitals = strspn(at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    at += *at == 'Z' ? 1 : capitals == 3 || capitals == 4 ? capitals : 0;
    if (*at != '+' && *at != '-')
        return !*at;
    int sign = *at++ == '+' ? 1 : -1;
    struct field zone, minutes = {0};
    if (!read_field(&at, &zone) || (*at == ':' && (at++, !read_field(&at, &minutes))))
        return false;
    if (zone.digits == 4) {
        minutes.value = zone.value % 100;
        zone.value /= 100;
    }
    timestamp->seconds -= sign * (zone.value * 3600.0 + minutes.value * 60.0);
    return !*at;
}

static bool read_clock(const char *at, struct log_timestamp *timestamp)
{
    struct field field[4] = {0};
    int count = 0;
    do {
        if (count == 4 || !read_field(&at, &field[count++]))
            return false;
    } while (*at == ':' && at++);
    double fraction = 0;
    bool has_fraction = *at == '.' || *at == ',';
    if (has_fraction && !(at = text_number(at, *at, &fraction)))
        return false;

    const struct field *hours = field;
    if (count == 4 && (field[3].digits == 3 || timestamp->has_date)) { /* h:m:s:ms */
        fraction = field[3].value / 1000.0;
    } else if (count == 4) { /* d:h:m:s */
        timestamp->days += hours++->value;
    } else if (count == 2 && !timestamp->has_date && !*at) {
        timestamp->two_fields = !has_fraction;
        timestamp->seconds = field[0].value * 60.0 + field[1].value + fraction;
        return field[1].value < 60;
    }
    timestamp->seconds =
        hours[0].value * 3600.0 + hours[1].value * 60.0 + hours[2].value + fraction;
    return count > 1 && hours[1].value < 60 && hours[2].value <= 60 &&
           read_suffix(at, hours[0].value, timestamp);
}

bool log_timestamp_read_packed(const char *text, struct log_timestamp *timestamp)
{
    if (strncmp(text, "20", 2) != 0 || strspn(text, "0123456789") != 14 || text[14])
        return false;
    int pair[7];
    for (int i = 0; i < 7; i++, text += 2)
        pair[i] = (text[0] - '0') * 10 + (text[1] - '0');
    *timestamp = (struct log_timestamp){.has_clock = true,
                                        .seconds = pair[4] * 3600.0 + pair[5] * 60.0 + pair[6]};
    return pair[4] < 24 && pair[5] < 60 && pair[6] < 60 &&
           set_date(timestamp, 2000 + pair[1], pair[2], pair[3]);
}

bool log_timestamp_read(const char *text, enum log_date_order order,
                        struct log_timestamp *timestamp)
{
    if (log_timestamp_read_packed(text, timestamp))
        return true;
    text += *text == ':'; /* keeps a spreadsheet from converting it */
    const char *clock = strchrnul(text, ':');
    *timestamp = (struct log_timestamp){.has_clock = *clock};
    while (timestamp->has_clock && clock > text && number_is_digit(clock[-1]))
        clock--;
    /* C and Java put the year last: "Tue Mar 5 10:00:00 2019". */
    const char *year = strrchr(clock, ' ');
    if (year && strlen(year) == 5 && strspn(year + 1, "0123456789") == 4) {
        char date[LOG_WORD_BYTES], time[LOG_WORD_BYTES];
        if (strlen(text) >= sizeof date)
            return false;
        snprintf(date, sizeof date, "%.*s%s", (int)(clock - text), text, year);
        snprintf(time, sizeof time, "%.*s", (int)(year - clock), clock);
        return read_days(date, strchr(date, '\0'), order, timestamp) && timestamp->has_date &&
               read_clock(time, timestamp);
    }
    return read_days(text, clock, order, timestamp) &&
           (!timestamp->has_clock || read_clock(clock, timestamp));
}
