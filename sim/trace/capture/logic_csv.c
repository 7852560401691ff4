/* A logic analyser's raw CSV, as Saleae's software writes it: a time, and then each level. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/text/fields.h"
#include "sim/trace/capture/sampled.h"

enum { MOST_TITLE_LINES = 100, ROWS_FOR_RESOLUTION = 5000 };

struct table {
    char delimiter;
    double unit_ns;
    size_t width;
    unsigned heading_line;
    struct text_fields fields;
};

/* "Time [s]", "Time[s]" or "time (ms)"; 0 for anything else. */
static double time_unit_ns(const char *heading)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    char unit[8] = "s";
    const char *bracket = strpbrk(heading, "[(");
    if (bracket)
        snprintf(unit, sizeof unit, "%.*s", (int)strcspn(bracket + 1, "])"), bracket + 1);
    int index = names_find(unit, units, COUNT_OF(units));
    return strncasecmp(heading, "time", 4) == 0 && index >= 0 ? pow(1000, index) : 0;
}

static enum text_result next_row(struct vcd *vcd, struct error *error)
{
    struct table *table = vcd->sampled.state;
    enum text_result result;
    while ((result = text_next(vcd->reader, &vcd->line, error)) == TEXT_LINE) {
        text_fields_split(vcd->line.text, table->delimiter, &table->fields);
        if (vcd->line.number > table->heading_line && table->fields.count)
            break;
    }
    return result;
}

static bool read_time(struct vcd *vcd, const char *field, int64_t *time_ns, struct error *error)
{
    const struct table *table = vcd->sampled.state;
    double time;
    const char *rest = text_number(field, strchr(field, ',') ? ',' : '.', &time);
    if (!rest || *rest)
        return fail_at(error, vcd_where(vcd), "'%.40s' is not a time in seconds%s", field,
                       strchr(field, ':') ? "; export again without ISO 8601 timestamps" : "");
    if (fabs(time * table->unit_ns) > (double)LONGEST_RUN_NS / 2)
        return fail_at(error, vcd_where(vcd), "the time %.40s is past the limit of 50 years",
                       field);
    *time_ns = llround(time * table->unit_ns);
    return true;
}

static bool read_row(struct vcd *vcd, struct error *error)
{
    const struct table *table = vcd->sampled.state;
    const struct text_fields *fields = &table->fields;
    int64_t time_ns = 0;
    if (!read_time(vcd, fields->field[0], &time_ns, error))
        return false;
    if (fields->count != table->width)
        return fail_at(error, vcd_where(vcd), "this row has %zu fields, and the heading has %zu",
                       fields->count, table->width);
    if (!vcd->has_time && time_ns < 0)
        vcd->shift_ns = -time_ns;
    if (time_ns + vcd->shift_ns < vcd->time_ns)
        return fail_at(error, vcd_where(vcd), "time runs backwards, to %.40s", fields->field[0]);
    vcd->time_ns = time_ns + vcd->shift_ns;
    vcd->sampled.levels = 0;
    for (size_t i = 1; i < fields->count; i++) {
        const char *field = fields->field[i];
        double level;
        const char *rest = text_number(field, strchr(field, ',') ? ',' : '.', &level);
        if (!rest || *rest || (level != 0 && level != 1))
            return fail_at(error, vcd_where(vcd),
                           "'%.40s' under '%.40s' is not a level, 0 or 1; export the raw digital "
                           "data, not an analog channel or an analyser's table",
                           field, vcd->sampled.channels[i - 1]->name);
        vcd->sampled.levels |= (uint64_t)level << (i - 1);
    }
    return true;
}

static enum vcd_result next_sample(struct vcd *vcd, struct error *error)
{
    const struct table *table = vcd->sampled.state;
    enum text_result result = next_row(vcd, error);
    if (result != TEXT_LINE)
        return result == TEXT_END ? VCD_END : VCD_ERROR;
    vcd->cut_off = !vcd->line.ended && table->fields.count < table->width;
    return vcd->cut_off ? VCD_END : read_row(vcd, error) ? VCD_CHANGE : VCD_ERROR;
}

/* The file has no sample rate, but every step in its time is a whole number of samples. */
static bool find_resolution(struct vcd *vcd, struct error *error)
{
    enum vcd_result result = VCD_CHANGE;
    int64_t divisor_ns = 0;
    for (int row = 0; row < ROWS_FOR_RESOLUTION && result == VCD_CHANGE; row++) {
        int64_t before_ns = vcd->time_ns;
        result = next_sample(vcd, error);
        for (int64_t step_ns = vcd->has_time ? vcd->time_ns - before_ns : 0; step_ns > 0;) {
            int64_t rest_ns = divisor_ns % step_ns;
            divisor_ns = step_ns;
            step_ns = rest_ns;
        }
        vcd->has_time = true;
    }
    vcd->tick_fs = VCD_FS_PER_NS;
    vcd->sample_ns = divisor_ns;
    vcd->time_ns = 0;
    vcd->has_time = vcd->cut_off = false;
    return result != VCD_ERROR;
}

static bool take_heading(struct vcd *vcd, struct table *table, struct error *error)
{
    table->heading_line = vcd->line.number;
    table->width = table->fields.count;
    if (table->width > 1 + VCD_VALUE_BITS)
        return fail_at(error, vcd_where(vcd), "more channels than the limit of %d", VCD_VALUE_BITS);
    for (unsigned i = 1; i < table->width; i++)
        if (!sampled_add_channel(vcd, table->fields.field[i], i - 1, error))
            return false;
    vcd->sampled.state = table;
    vcd->sampled.next = next_sample;
    return find_resolution(vcd, error);
}

static bool find_heading(struct vcd *vcd, struct table *table, struct error *error)
{
    for (int i = 0; i < MOST_TITLE_LINES; i++) {
        enum text_result result = text_next(vcd->reader, &vcd->line, error);
        if (result != TEXT_LINE || vcd->line.text[strspn(vcd->line.text, " \t")] == '$')
            return result != TEXT_ERROR;
        table->delimiter = vcd->line.text[strcspn(vcd->line.text, ",;\t")];
        if (!table->delimiter)
            continue;
        text_fields_split(vcd->line.text, table->delimiter, &table->fields);
        if (table->fields.count > 1 && (table->unit_ns = time_unit_ns(table->fields.field[0])) > 0)
            return take_heading(vcd, table, error);
    }
    return true;
}

bool logic_csv_open(struct vcd *vcd, struct error *error)
{
    struct stat status;
    if (stat(vcd->path, &status) != 0 || !S_ISREG(status.st_mode))
        return true; /* a pipe cannot be read twice */
    struct table *table = arena_array(&vcd->memory, 1, sizeof *table);
    if (!table)
        return fail(error, "out of memory");
    vcd->reader = text_open(vcd->path, error);
    bool ok = vcd->reader && find_heading(vcd, table, error);
    text_close(vcd->reader);
    vcd->line = (struct text_line){0};
    vcd->reader = ok && vcd->sampled.next ? text_open(vcd->path, error) : NULL;
    return ok && (vcd->reader || !vcd->sampled.next);
}
