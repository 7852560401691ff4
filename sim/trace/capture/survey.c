#include "sim/trace/capture/survey.h"

#include "models/core/nanoseconds.h"
#include "sim/trace/format/format.h"

enum {
    MOST_CHANGES = 20000000,
    MOST_CHANGES_PER_WIRE = 20000, /* plenty to judge by, and a system clock soon drops out */
    I2C_BYTE_CLOCKS = 9,
    HDQ_BYTE_BITS = 8,
    /* Between the longest zero and the shortest break, and well below the shortest bit. */
    HDQ_BREAK_NS = 170000,
    HDQ_BIT_NS = 120000
};

static void end_frame(struct trial *trial, bool good)
{
    trial->good_frames += trial->in_frame && good;
    trial->faults += trial->in_frame && !good;
    trial->pulses = 0;
}

/* From a start to the next start or stop, SCL rises nine times a byte, and once more. */
static void judge_i2c(struct trial *trial, const struct capture_edge *edge)
{
    if (edge->line == LINE_SCL) {
        trial->clock_low = !edge->high;
        trial->pulses += edge->high;
    } else if (!trial->clock_low) {
        end_frame(trial, trial->pulses > 1 && trial->pulses % I2C_BYTE_CLOCKS == 1);
        trial->in_frame = !edge->high;
    }
}

/* Whole bytes of slow bits follow a break. */
static void judge_hdq(struct trial *trial, const struct capture_edge *edge)
{
    int64_t since_fall_ns = edge->time_ns - trial->fall_ns;
    if (!edge->high) {
        trial->faults += since_fall_ns < HDQ_BIT_NS;
        trial->fall_ns = edge->time_ns;
    } else if (since_fall_ns < HDQ_BREAK_NS) {
        trial->pulses++;
    } else {
        if (trial->pulses)
            end_frame(trial, trial->pulses % HDQ_BYTE_BITS == 0);
        trial->in_frame = true;
    }
}

static void judge_until(struct trial *trial, int64_t now_ns)
{
    struct capture_edge edge;
    while (filter_take(&trial->filter, now_ns, &edge)) {
        trial->digest = trial->digest * 1000003 + (uint64_t)edge.time_ns * LINE_COUNT + edge.line;
        if (edge.line == LINE_HDQ)
            judge_hdq(trial, &edge);
        else
            judge_i2c(trial, &edge);
    }
}

bool trial_behaves(const struct trial *trial)
{
    bool ends_in_hdq_frame =
        hookup_bus(&trial->hookup) == BUS_HDQ && trial->in_frame && trial->pulses >= HDQ_BYTE_BITS;
    return trial->good_frames + ends_in_hdq_frame > 2 * trial->faults;
}

static void feed(struct trial *trial, int64_t now_ns, struct probe wire, bool high)
{
    judge_until(trial, now_ns);
    for (enum line line = 0; line < LINE_COUNT; line++)
        if (probes_equal(trial->hookup.lines[line], wire))
            filter_set(&trial->filter, now_ns, line, high);
}

static bool read_changes(struct vcd *vcd, const struct probe *wires, size_t wire_count,
                         struct trial *trials, size_t trial_count, struct error *error)
{
    const struct vcd_variable *signals[SURVEY_MOST_WIRES];
    unsigned changes[SURVEY_MOST_WIRES] = {0}, spent = 0;
    size_t spent_count = 0;
    for (size_t i = 0; i < wire_count; i++)
        signals[i] = *vcd_slot(vcd, wires[i].variable->id);
    for (size_t count = 0; count < MOST_CHANGES && spent_count < wire_count; count++) {
        struct vcd_change change;
        enum vcd_result result = vcd_next(vcd, &change, error);
        if (result != VCD_CHANGE)
            return result == VCD_END;
        for (size_t i = 0; i < wire_count; i++) {
            if (signals[i] != change.signal || spent >> i & 1 ||
                !((change.high | change.low) >> wires[i].bit & 1))
                continue;
            for (size_t t = 0; t < trial_count; t++)
                if (trials[t].wires >> i & 1 && !(trials[t].wires & spent))
                    feed(&trials[t], vcd->time_ns, wires[i], change.high >> wires[i].bit & 1);
            if (++changes[i] == MOST_CHANGES_PER_WIRE) {
                spent |= 1U << i;
                spent_count++;
            }
        }
    }
    return true;
}

bool survey_run(const struct vcd *header, const struct probe *wires, size_t wire_count,
                struct trial *trials, size_t trial_count, int64_t noise_ns, struct error *error)
{
    for (size_t i = 0; i < trial_count; i++) {
        trials[i].filter = (struct edge_filter){.noise_ns = noise_ns, .levels = ALL_LINES_HIGH};
        trials[i].fall_ns = BUS_LONG_AGO_NS;
    }
    struct vcd vcd;
    bool read = vcd_open(&vcd, header->path, error) &&
                read_changes(&vcd, wires, wire_count, trials, trial_count, error);
    vcd_close(&vcd);
    for (size_t i = 0; i < trial_count; i++)
        judge_until(&trials[i], NEVER_NS);
    return read;
}
