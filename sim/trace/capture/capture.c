#include "sim/trace/capture/capture.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/units/units.h"
#include "sim/trace/capture/filter.h"
#include "sim/trace/capture/probes.h"
#include "sim/trace/format/format.h"

/* Without a part nothing is scaled by it, but a trace must name one. */
#define USUAL_SENSE_OHM 0.01

struct capture {
    struct vcd vcd;
    struct hookup hookup;
    struct edge_filter filter;
    struct vcd_change change; /* read, and not yet given to the filter */
    enum vcd_result result;   /* of reading it */
    struct capture_info info;
    char description[512];
    char path[];
};

static void apply_change(struct capture *capture)
{
    for (enum line line = 0; line < LINE_COUNT; line++) {
        bool high;
        if (probe_read(capture->hookup.lines[line], &capture->change, &high))
            filter_set(&capture->filter, capture->vcd.time_ns, line, high);
    }
}

/* The values at the file's first time are levels, not edges. */
static bool read_first_levels(struct capture *capture, int64_t noise_ns, struct error *error)
{
    struct vcd *vcd = &capture->vcd;
    capture->filter.levels = ALL_LINES_HIGH;
    capture->result = vcd_next(vcd, &capture->change, error);
    capture->info.start_ns = vcd->time_ns;
    while (capture->result == VCD_CHANGE && vcd->time_ns == capture->info.start_ns) {
        apply_change(capture);
        capture->result = vcd_next(vcd, &capture->change, error);
    }
    capture->info.first_levels = capture->filter.levels;
    capture->filter = (struct edge_filter){.noise_ns = noise_ns, .levels = capture->filter.levels};
    return capture->result != VCD_ERROR;
}

static void describe(struct capture *capture, const struct capture_options *options,
                     bool by_traffic)
{
    const struct vcd *vcd = &capture->vcd;
    struct capture_info *info = &capture->info;
    int64_t tick_ns = (vcd->tick_fs + VCD_FS_PER_NS - 1) / VCD_FS_PER_NS;
    info->bus = hookup_bus(&capture->hookup);
    info->resolution_ns =
        options->resolution_ns > 0 ? options->resolution_ns : max_ns(tick_ns, vcd->sample_ns);
    info->description = capture->description;

    struct buffer text = BUFFER_OVER(capture->description);
    hookup_add_names(&text, &capture->hookup);
    buffer_add(&text, "%s; resolution %s", by_traffic ? ", judging by the traffic" : "",
               units_duration_text(info->resolution_ns).text);
    if (options->noise_ns)
        buffer_add(&text, "; pulses of %s or less are ignored",
                   units_duration_text(options->noise_ns).text);
    if (vcd->shift_ns)
        buffer_add(&text, "; times count from the first sample, %s before the file's 0",
                   units_duration_text(vcd->shift_ns).text);
    make_printable(capture->description);
}

struct capture *capture_open(const char *path, const struct capture_options *options,
                             struct error *error)
{
    size_t path_size = strlen(path) + 1;
    struct capture *capture = calloc(1, sizeof *capture + path_size);
    if (!capture) {
        fail(error, "%s: out of memory", path);
        return NULL;
    }
    memcpy(capture->path, path, path_size);
    struct capture_options filled = *options;
    if (filled.noise_ns < 0)
        filled.noise_ns = CAPTURE_NOISE_NS;
    bool by_traffic = false;
    if (!vcd_open(&capture->vcd, capture->path, error) ||
        !hookup_choose(&capture->vcd, &filled, &capture->hookup, &by_traffic, error) ||
        !read_first_levels(capture, filled.noise_ns, error)) {
        capture_close(capture);
        return NULL;
    }
    describe(capture, &filled, by_traffic);
    return capture;
}

const struct capture_info *capture_info(const struct capture *capture)
{
    return &capture->info;
}

enum capture_result capture_next(struct capture *capture, struct capture_edge *edge,
                                 struct error *error)
{
    while (capture->result == VCD_CHANGE) {
        if (filter_take(&capture->filter, capture->vcd.time_ns, edge))
            return CAPTURE_EDGE;
        apply_change(capture);
        capture->result = vcd_next(&capture->vcd, &capture->change, error);
    }
    if (capture->result == VCD_ERROR)
        return CAPTURE_ERROR;
    if (filter_take(&capture->filter, NEVER_NS, edge))
        return CAPTURE_EDGE;
    capture->info.dropped_pulses = capture->filter.dropped_pulses;
    capture->info.cut_off = capture->vcd.cut_off;
    edge->time_ns = capture->vcd.time_ns;
    return CAPTURE_END;
}

void capture_close(struct capture *capture)
{
    if (capture)
        vcd_close(&capture->vcd);
    free(capture);
}

double capture_sense_ohm(const struct capture_options *options)
{
    if (options->sense_ohm > 0)
        return options->sense_ohm;
    return options->part ? options->part->sense_ohm : USUAL_SENSE_OHM;
}
