#include "viewer/timeline/transactions.h"

#include "models/core/nanoseconds.h"

enum {
    MOST_EDGES = 50000, /* some 400 word reads on I2C, each a few pixels wide */
    /* Enough to find the subcommand or the block that a transaction's meaning depends on. */
    LOOK_BACK_EDGES = 16384,
    LOOK_AHEAD_EDGES = 8192, /* a transaction of 256 bytes */
    SEARCH_EDGES = 4096,     /* at first; each further stretch is twice as long */
    NEARBY_EDGES = 7 * SEARCH_EDGES
};

/* Passes on the annotations that touch a window. */
struct filter {
    struct window_ns window;
    struct decoder_setup wanted;
    bool is_past;
};

static void pass_on(void *context, const struct annotation *annotation)
{
    struct filter *filter = context;
    if (annotation->from_ns > filter->window.max)
        filter->is_past |= annotation->kind == ANNOTATION_TRANSACTION;
    else if (annotation->to_ns >= filter->window.min)
        filter->wanted.annotate(filter->wanted.context, annotation);
}

/* The edges from `from` up to `end` are those in the window. */
static void decode_around(struct edge_index *edges, struct decoder_setup setup,
                          struct window_ns window, uint64_t from, uint64_t end)
{
    struct filter filter = {.window = window, .wanted = setup};
    setup.annotate = pass_on;
    setup.context = &filter;
    uint64_t count = edge_index_count(edges);
    uint64_t number = from > LOOK_BACK_EDGES ? from - LOOK_BACK_EDGES : 0;
    struct decoder *decoder = NULL;
    int64_t last_ns = 0;
    for (; number < count && number < end + LOOK_AHEAD_EDGES && !filter.is_past; number++) {
        struct indexed_edge edge = edge_index_get(edges, number);
        if (decoder && edge.after_gap)
            decoder_finish(decoder, last_ns);
        if (!decoder || edge.after_gap)
            decoder = decoder_new(&setup, edge.levels_before);
        if (!decoder)
            return;
        for (enum line line = 0; line < LINE_COUNT; line++)
            if ((edge.levels ^ edge.levels_before) >> line & 1)
                decoder_edge(decoder, edge.time_ns, line, edge.levels >> line & 1);
        last_ns = edge.time_ns;
    }
    if (decoder)
        decoder_finish(decoder,
                       number == count ? max_ns(last_ns, edge_index_end_ns(edges)) : last_ns);
}

bool transactions_decode(struct edge_index *edges, struct decoder_setup setup,
                         struct window_ns window)
{
    uint64_t from = edge_index_count_until(edges, max_ns(window.min, 0) - 1);
    uint64_t end = edge_index_count_until(edges, window.max);
    if (end - from > MOST_EDGES)
        return false;
    decode_around(edges, setup, window, from, end);
    return true;
}

struct search {
    struct window_ns starts; /* where the transaction may start */
    bool forward, found;
    struct window_ns *transaction;
};

static void consider(void *context, const struct annotation *annotation)
{
    struct search *search = context;
    if (annotation->kind != ANNOTATION_TRANSACTION || annotation->from_ns < search->starts.min ||
        (search->found && search->forward))
        return;
    search->found = true;
    *search->transaction = (struct window_ns){annotation->from_ns, annotation->to_ns};
}

bool transactions_next(struct edge_index *edges, struct decoder_setup setup, int64_t time_ns,
                       int direction, enum reach reach, struct window_ns *transaction)
{
    struct search search = {.forward = direction > 0, .transaction = transaction};
    setup.annotate = consider;
    setup.context = &search;
    uint64_t count = edge_index_count(edges);
    uint64_t at = edge_index_count_until(edges, search.forward ? time_ns : max_ns(time_ns, 0) - 1);
    uint64_t left = search.forward ? count - at : at;
    if (reach == REACH_NEARBY && left > NEARBY_EDGES)
        left = NEARBY_EDGES;
    for (uint64_t stretch = SEARCH_EDGES; !search.found && left; stretch *= 2) {
        uint64_t length = left < stretch ? left : stretch;
        left -= length;
        uint64_t from = search.forward ? at : at - length, end = from + length;
        search.starts = (struct window_ns){edge_index_get(edges, from).time_ns,
                                           edge_index_get(edges, end - 1).time_ns};
        decode_around(edges, setup, search.starts, from, end);
        at = search.forward ? end : from;
    }
    return search.found;
}
