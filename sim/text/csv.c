#include "sim/text/csv.h"

#include <math.h>
#include <string.h>

#include "sim/text/text.h"

static void begin_field(struct csv *csv)
{
    if (csv->in_row)
        putc_unlocked(',', csv->stream);
    csv->in_row = true;
}

void csv_text(struct csv *csv, const char *text)
{
    begin_field(csv);
    /* Semicolons and tabs separate fields in some spreadsheets. */
    bool quoted = strpbrk(text, ",\";\t\r\n") != NULL;
    char first = text[strspn(text, " \t\r\n")];
    if (quoted)
        putc_unlocked('"', csv->stream);
    if (first && strchr("=+-@", first))
        putc_unlocked('\'', csv->stream);
    for (; *text; text++) {
        if (*text == '"')
            putc_unlocked('"', csv->stream);
        putc_unlocked(*text, csv->stream);
    }
    if (quoted)
        putc_unlocked('"', csv->stream);
}

void csv_text_or_number(struct csv *csv, const char *text)
{
    double value;
    const char *rest = text_number(text, '.', &value);
    if (!rest || *rest) {
        csv_text(csv, text);
        return;
    }
    begin_field(csv);
    fputs(text, csv->stream);
}

/* Writes scaled / 10^decimals. */
static void write_fixed_point(struct csv *csv, int64_t scaled, int decimals)
{
    uint64_t rest = scaled < 0 ? -(uint64_t)scaled : (uint64_t)scaled;
    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    char text[24];
    size_t start = sizeof text;
    do {
        text[--start] = (char)('0' + rest % 10);
        rest /= 10;
        if (--decimals == 0)
            text[--start] = '.';
    } while (rest || decimals >= 0);
    if (scaled < 0)
        text[--start] = '-';
    begin_field(csv);
    while (start < sizeof text)
        putc_unlocked(text[start++], csv->stream);
}

void csv_integer(struct csv *csv, int64_t value)
{
    write_fixed_point(csv, value, 0);
}

void csv_number(struct csv *csv, double value, int decimals)
{
    static const double powers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    double scaled = value * powers[decimals];
    if (fabs(scaled) < 1e18) {
        write_fixed_point(csv, (int64_t)(scaled + copysign(0.5, scaled)), decimals);
        return;
    }
    begin_field(csv);
    if (isfinite(value))
        fprintf(csv->stream, "%.0f", value);
}

void csv_seconds(struct csv *csv, int64_t ns)
{
    write_fixed_point(csv, ns, 9);
}

void csv_end_row(struct csv *csv)
{
    putc_unlocked('\n', csv->stream);
    csv->in_row = false;
}
