#include "sim/trace/capture/filter.h"

#include "models/core/nanoseconds.h"

void filter_set(struct edge_filter *filter, int64_t now_ns, enum line line, bool high)
{
    if ((filter->levels >> line & 1) == high)
        return;
    filter->levels ^= 1U << line;
    struct burst *burst = &filter->bursts[line];
    if (!burst->changes++)
        burst->first_ns = now_ns;
    burst->last_ns = now_ns;
    filter->dropped_pulses += burst->changes % 2 == 0;
}

/*
 * Data change while the clock is low, and may follow its fall at once. So a fall of SCL counts from
 * the start of its ringing, and within one sample SDA moves after a fall and before a rise.
 * Otherwise a data bit would look like a start or a stop.
 */
static bool clock_falls(const struct capture_edge *edge)
{
    return edge->line == LINE_SCL && !edge->high;
}

static struct capture_edge edge_of_burst(const struct edge_filter *filter, enum line line)
{
    const struct burst *burst = &filter->bursts[line];
    struct capture_edge edge = {burst->last_ns, line, filter->levels >> line & 1};
    if (clock_falls(&edge))
        edge.time_ns = max_ns(burst->first_ns, burst->last_ns - filter->noise_ns);
    edge.time_ns = max_ns(edge.time_ns, filter->given_ns);
    return edge;
}

bool filter_take(struct edge_filter *filter, int64_t now_ns, struct capture_edge *edge)
{
    bool found = false;
    for (enum line line = 0; line < LINE_COUNT; line++) {
        struct burst *burst = &filter->bursts[line];
        if (!burst->changes || now_ns - burst->last_ns <= filter->noise_ns)
            continue;
        if (burst->changes % 2 == 0) {
            burst->changes = 0;
            continue;
        }
        struct capture_edge next = edge_of_burst(filter, line);
        if (!found || next.time_ns < edge->time_ns ||
            (next.time_ns == edge->time_ns && !clock_falls(edge)))
            *edge = next;
        found = true;
    }
    if (found) {
        filter->bursts[edge->line].changes = 0;
        filter->given_ns = edge->time_ns;
    }
    return found;
}
