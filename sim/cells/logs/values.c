#include "sim/cells/logs/values.h"

#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/cells/logs/heading.h"

#define DIGITS "0123456789"
#define MINUS_SIGN "−"
#define EN_DASH "–"

bool log_field_is_missing(const char *field)
{
    if (!field[strspn(field, "-?")] || strcmp(field, "—") == 0 || strcmp(field, "–") == 0)
        return true;
    char folded[LOG_WORD_BYTES];
    log_fold(field, folded, sizeof folded);
    return strcmp(folded, "n a") == 0 || log_word_in(folded, " na null none nil missing ");
}

bool log_field_is_failure(const char *field)
{
    static const char *const words[] = {"nan",  "inf",      "infinity", "ol",
                                        "ovld", "overload", "overflow", "overrange"};
    const char *word = field + (*field == '-' || *field == '+');
    double value;
    const char *rest = text_number(word, strchr(word, ',') ? ',' : '.', &value);
    if (rest && *rest != '#') /* "1.#INF" is an old C library's */
        return !*rest && value >= LOG_OVER_RANGE && value < 4 * LOG_OVER_RANGE;
    return rest || (*word == '#' && strpbrk(word, "!?")) ||
           (*word > '9' && names_find(word, words, COUNT_OF(words)) >= 0);
}

bool log_field_is_value(const char *field)
{
    size_t digits = 0, others = 0;
    for (const char *at = field; *at; at++) {
        digits += *at >= '0' && *at <= '9';
        others += !strchr(DIGITS "+-.,:/ ", *at);
    }
    double value;
    const struct log_unit *unit;
    return digits > others || log_field_number(field, 0, &value, &unit);
}

static size_t group_mark_at(const char *at, char mark)
{
    if (*at == ' ' || *at == '\'' || (mark && *at == (mark == '.' ? ',' : '.')))
        return 1;
    if (strncmp(at, "\u202F", 3) == 0 || strncmp(at, "’", 3) == 0)
        return 3;
    return strncmp(at, "\u00A0", 2) == 0 ? 2 : 0;
}

/* Copies the field with a plain minus and without the marks that group thousands. */
static void copy_plainly(const char *field, char mark, char *plain)
{
    field += *field == '\'';
    if (strncmp(field, MINUS_SIGN, 3) == 0 || strncmp(field, EN_DASH, 3) == 0) {
        *plain++ = '-';
        field += 3;
    } else if (*field == '-' || *field == '+') {
        *plain++ = *field++;
    }
    size_t digits = strspn(field, DIGITS), size;
    bool grouped = digits >= 1 && digits <= 3 && *field != '0';
    while (grouped && (size = group_mark_at(field + digits, mark)) &&
           strspn(field + digits + size, DIGITS) == 3) {
        plain = mempcpy(plain, field, digits);
        field += digits + size;
        digits = 3;
    }
    memcpy(plain, field, strlen(field) + 1);
}

bool log_field_number(const char *field, char mark, double *value, const struct log_unit **unit)
{
    char point = (char)(mark ? mark : strchr(field, ',') ? ',' : '.');
    const char *rest = text_number(field, point, value);
    if (rest && !*rest)
        return true;
    char plain[64];
    if (strlen(field) >= sizeof plain)
        return false;
    copy_plainly(field, mark, plain);
    rest = text_number(plain, point, value);
    if (!rest || !*rest)
        return rest;
    const struct log_unit *own =
        strpbrk(rest, ".,-+") ? NULL : log_unit_named(rest, LOG_QUANTITIES);
    if (own)
        *unit = own;
    return own;
}

char log_field_decimal_mark(const char *field, bool *certain)
{
    const char *first = strpbrk(field, ".,");
    if (!first)
        return 0;
    const char *second = strpbrk(first + 1, ".,"), *digits = field + strcspn(field, DIGITS);
    *certain = true;
    if (second)
        return *first == '.' ? ',' : '.';
    size_t after = strspn(first + 1, DIGITS);
    *certain = after != 3 || *digits == '0' || first < digits || first - digits > 3 ||
               first[4] == 'e' || first[4] == 'E';
    return *first;
}

static enum log_mode mode_named(const char *field)
{
    static const char *const words[LOG_MODES] = {
        [LOG_MODE_REST] = " r o rest pau pause idle ocv wait relax ruhe repos 搁置 静置 休止 ",
        [LOG_MODE_CHARGE] = " c ch cha chrg ccc lad laden ladung carga carica "
                            "заряд 充电 恒流充电 恒压充电 恒流恒压充电 充電 ",
        [LOG_MODE_DISCHARGE] = " d dch dchrg dsg dsch dis ccd "
                               "ela entladen entladung decharge descarga scarica разряд 放电 "
                               "恒流放电 恒功率放电 放電 ",
    };
    char folded[LOG_WORD_BYTES], *rest;
    log_fold(field, folded, sizeof folded);
    if (strstr(folded, "disch") || strstr(folded, "dchg"))
        return LOG_MODE_DISCHARGE;
    enum log_mode found =
        strstr(folded, "charg") || strstr(folded, "chg") ? LOG_MODE_CHARGE : LOG_MODE_UNKNOWN;
    for (char *word = strtok_r(folded, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        for (enum log_mode mode = found + 1; mode < LOG_MODES; mode++)
            if (log_word_in(word, words[mode]))
                found = mode;
    return found;
}

enum log_mode log_field_mode(const char *field)
{
    enum log_mode mode = mode_named(field);
    char recoded[LOG_WORD_BYTES];
    for (size_t page = 0; page < LOG_CODE_PAGES && mode == LOG_MODE_UNKNOWN; page++)
        if (log_recode(field, page, recoded, sizeof recoded))
            mode = mode_named(recoded);
    return mode;
}
