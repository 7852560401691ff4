#include "sim/logs/cells.h"

#include <string.h>

#include "sim/logs/heading.h"

#define DIGITS "0123456789"
#define MINUS_SIGN "−"

static bool ends_inside_quotes(const char *text)
{
    for (const char *at = strchr(text, '"'); at; at = strchr(at + 1, '"')) {
        if (at != text && !strchr(",;\t", at[-1]))
            continue;
        while ((at = strchr(at + 1, '"')) && at[1] == '"')
            at++;
        if (!at)
            return true;
    }
    return false;
}

enum text_result log_records_next(struct log_records *records, struct text_line *record,
                                  struct error *error)
{
    enum text_result result = text_next(records->lines, record, error);
    if (result != TEXT_LINE || !ends_inside_quotes(record->text))
        return result;
    size_t length = 0;
    struct text_line line = *record;
    while (result == TEXT_LINE && length + line.length + 2 <= sizeof records->joined) {
        memcpy(records->joined + length, line.text, line.length + 1);
        length += line.length;
        if (!ends_inside_quotes(records->joined) || !line.ended) {
            *record = (struct text_line){records->joined, length, record->number, line.ended};
            return TEXT_LINE;
        }
        records->joined[length++] = ' ';
        result = text_next(records->lines, &line, error);
    }
    if (result != TEXT_ERROR)
        fail_at(error, (struct location){records->path, record->number, 0},
                "a quote opens here and is never closed");
    return TEXT_ERROR;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static char *find_delimiter(char *at, char delimiter)
{
    if (!log_is_blanks(delimiter)) {
        while (*at && *at != delimiter)
            at++;
        return at;
    }
    for (; *at; at++) {
        if (!is_blank(*at))
            continue;
        char next = at[strspn(at, " \t")];
        bool wide_enough = delimiter == LOG_BLANKS || *at == '\t' || is_blank(at[1]);
        if (wide_enough && next != '(' && next != '[')
            break;
    }
    return at;
}

/* Moves the quoted text to `*end`, and returns what follows the closing quote. */
static char *unquote(char *at, char **end)
{
    for (at++; *at; at++) {
        if (*at == '"' && *++at != '"')
            break;
        *(*end)++ = *at;
    }
    return at;
}

static size_t padding_at(const char *at)
{
    return is_blank(*at) ? 1 : at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static char *trim(char *start, char *end)
{
    while (start < end && padding_at(start))
        start += padding_at(start);
    while (end > start && (is_blank(end[-1]) || (end - start > 1 && padding_at(end - 2) == 2)))
        end -= is_blank(end[-1]) ? 1 : 2;
    *end = '\0';
    return start;
}

void log_cells_split(char *record, char delimiter, struct log_cells *cells)
{
    cells->count = cells->indent = 0;
    char *at = record;
    for (size_t i = 0; i < LOG_MOST_COLUMNS; i++) {
        while (*at == ' ' || (*at == '\t' && delimiter != '\t'))
            at++;
        at += at[0] == '=' && at[1] == '"';
        char *start = at, *end = at;
        if (*at == '"') {
            char *after = unquote(at, &end);
            at = find_delimiter(after, delimiter);
            memmove(end, after, (size_t)(at - after));
            end += at - after;
        } else {
            end = at = find_delimiter(at, delimiter);
        }
        bool last = !*at++;
        cells->cell[i] = trim(start, end);
        if (*cells->cell[i]) {
            cells->indent = cells->count ? cells->indent : i;
            cells->count = i + 1;
        }
        if (last)
            break;
    }
}

bool log_cell_is_missing(const char *cell)
{
    if (!cell[strspn(cell, "-?")] || strcmp(cell, "—") == 0 || strcmp(cell, "–") == 0)
        return true;
    char folded[LOG_WORD_BYTES];
    log_fold(cell, folded, sizeof folded);
    return strcmp(folded, "n a") == 0 || log_word_in(folded, " na null none nil missing ");
}

bool log_cell_is_value(const char *cell)
{
    size_t digits = 0, others = 0;
    for (const char *at = cell; *at; at++) {
        digits += *at >= '0' && *at <= '9';
        others += !strchr(DIGITS "+-.,:/ ", *at);
    }
    double value;
    const struct log_unit *unit;
    return digits > others || log_cell_number(cell, 0, &value, &unit);
}

static size_t group_mark_at(const char *at, char mark)
{
    if (*at == ' ' || *at == '\'' || (mark && *at == (mark == '.' ? ',' : '.')))
        return 1;
    if (strncmp(at, "\u202F", 3) == 0 || strncmp(at, "’", 3) == 0)
        return 3;
    return strncmp(at, "\u00A0", 2) == 0 ? 2 : 0;
}

/* Copies the cell with a plain minus and without the marks that group thousands. */
static void copy_plainly(const char *cell, char mark, char *plain)
{
    cell += *cell == '\'';
    if (strncmp(cell, MINUS_SIGN, 3) == 0) {
        *plain++ = '-';
        cell += 3;
    } else if (*cell == '-' || *cell == '+') {
        *plain++ = *cell++;
    }
    size_t digits = strspn(cell, DIGITS), size;
    bool grouped = digits >= 1 && digits <= 3 && *cell != '0';
    while (grouped && (size = group_mark_at(cell + digits, mark)) &&
           strspn(cell + digits + size, DIGITS) == 3) {
        plain = mempcpy(plain, cell, digits);
        cell += digits + size;
        digits = 3;
    }
    memcpy(plain, cell, strlen(cell) + 1);
}

bool log_cell_number(const char *cell, char mark, double *value, const struct log_unit **unit)
{
    char point = (char)(mark ? mark : strchr(cell, ',') ? ',' : '.');
    const char *rest = text_number(cell, point, value);
    if (rest && !*rest)
        return true;
    char plain[64];
    if (strlen(cell) >= sizeof plain)
        return false;
    copy_plainly(cell, mark, plain);
    rest = text_number(plain, point, value);
    if (!rest || !*rest)
        return rest;
    const struct log_unit *own =
        strpbrk(rest, ".,-+") ? NULL : log_unit_named(rest, LOG_QUANTITIES);
    if (own)
        *unit = own;
    return own;
}

char log_cell_decimal_mark(const char *cell, bool *certain)
{
    const char *first = strpbrk(cell, ".,");
    if (!first)
        return 0;
    const char *second = strpbrk(first + 1, ".,"), *digits = cell + strcspn(cell, DIGITS);
    *certain = true;
    if (second)
        return *first == '.' ? ',' : '.';
    size_t after = strspn(first + 1, DIGITS);
    *certain = after != 3 || *digits == '0' || first < digits || first - digits > 3 ||
               first[4] == 'e' || first[4] == 'E';
    return *first;
}

static enum log_mode mode_named(const char *cell)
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
    log_fold(cell, folded, sizeof folded);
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

enum log_mode log_cell_mode(const char *cell)
{
    enum log_mode mode = mode_named(cell);
    char recoded[LOG_WORD_BYTES];
    for (size_t page = 0; page < LOG_CODE_PAGES && mode == LOG_MODE_UNKNOWN; page++)
        if (log_recode(cell, page, recoded, sizeof recoded))
            mode = mode_named(recoded);
    return mode;
}
