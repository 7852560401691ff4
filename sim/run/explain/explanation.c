#include "sim/run/explain/explanation.h"

#include <stdlib.h>

#include "models/core/nanoseconds.h"

/* Until then a new gauge's registers are still filling. */
#define SETTLED_NS (3 * NS_PER_S)

static void list_channels(struct explanation *explanation)
{
    const struct logged *logged = &explanation->logged;
    for (size_t i = 0; i < logged->count; i++) {
        const struct logged_column *column = &logged->columns[i];
        const struct named_register *named = &column->named;
        const char *name = named->bit ? column->name : named->reg->name;
        if (named->origin == ORIGIN_UPDATE_STATUS)
            name = update_status_of(logged->part)->name;
        snprintf(explanation->channel_names[i], sizeof explanation->channel_names[i],
                 TRACE_LOGGED_PREFIX "%s", name);
        struct trace_channel *channel = &explanation->channels[i];
        *channel = named->bit ? (struct trace_channel){0} : trace_register_channel(named->reg);
        channel->name = explanation->channel_names[i];
        channel->long_name = column->name;
        channel->kind = CHANNEL_LOGGED;
        explanation->values[i] = TRACE_UNKNOWN;
    }
    explanation->extras =
        (struct trace_extras){explanation->channels, explanation->values, logged->count};
}

struct explanation *explanation_new(const struct explain_request *request, struct error *error)
{
    struct explanation *explanation = calloc(1, sizeof *explanation);
    if (!explanation) {
        fail(error, "out of memory");
        return NULL;
    }
    const struct logged *logged = &explanation->logged;
    const struct gauge_limits *limits = &explanation->model.limits;
    if (model_build(&explanation->model, &explanation->logged, request, error))
        explanation->session = session_new(explanation->model.scenario, error);
    if (!explanation->session) {
        explanation_free(explanation);
        return NULL;
    }
    struct listener history =
        history_start(&explanation->history, session_bench(explanation->session));
    session_listen(explanation->session, &history);
    findings_start(&explanation->findings, explanation->session, logged, limits);
    for (size_t i = 0; i < logged->count; i++)
        comparison_start(&explanation->comparisons[i], logged, &logged->columns[i],
                         limits->design_ah);
    list_channels(explanation);
    return explanation;
}

void explanation_free(struct explanation *explanation)
{
    if (!explanation)
        return;
    session_free(explanation->session);
    model_free(&explanation->model);
    free(explanation);
}

static void compare(struct explanation *explanation, struct bench *bench,
                    bool (*has_just_parted)(struct comparison *comparison,
                                            const struct bench *bench))
{
    const struct logged *logged = &explanation->logged;
    if (!charge_is_reported(bench) || bench->now_ns < logged->part->startup_ns + SETTLED_NS)
        return;
    for (size_t i = 0; i < logged->count; i++) {
        struct comparison *comparison = &explanation->comparisons[i];
        if (has_just_parted(comparison, bench))
            bench_mark(bench, &(struct mark){MARK_NOTE, comparison->parting.time_ns, 0, "parted",
                                             comparison_parting_text(comparison, logged).text});
    }
}

bool explanation_run(struct explanation *explanation, struct trace_recorder *trace,
                     struct error *error)
{
    struct logged *logged = &explanation->logged;
    struct session *session = explanation->session;
    struct bench *bench = session_bench(session);
    struct log_reader *reader = log_open(logged->log, error);
    if (!reader)
        return false;
    struct log_row row;
    enum log_result result;
    while ((result = log_next(reader, &row, error)) == LOG_ROW) {
        if (session_run(session, row.time_ns) && bench->now_ns < row.time_ns)
            break;
        logged_read(logged, reader, &row);
        findings_add_row(&explanation->findings, &row);
        compare(explanation, bench, comparison_add);
        for (size_t i = 0; trace && i < logged->count; i++)
            if (!isnan(logged->columns[i].raw))
                explanation->values[i] = llround(logged->columns[i].raw);
        if (trace)
            trace_recorder_look(trace, bench);
    }
    log_close(reader);
    if (result == LOG_ERROR)
        return false;
    compare(explanation, bench, comparison_finish);
    findings_finish(&explanation->findings);
    session_run(session, NEVER_NS);
    history_finish(&explanation->history);
    return true;
}

/* At one time, the charge says more than a flag does. */
static bool comes_after(const struct comparison *a, const struct comparison *b)
{
    if (a->parting.time_ns != b->parting.time_ns)
        return a->parting.time_ns > b->parting.time_ns;
    return a->tolerance > b->tolerance;
}

size_t explanation_partings(const struct explanation *explanation,
                            const struct comparison *parted[MOST_LOGGED])
{
    size_t count = 0;
    for (size_t i = 0; i < explanation->logged.count; i++) {
        const struct comparison *comparison = &explanation->comparisons[i];
        if (!comparison->has_parted)
            continue;
        size_t at = count++;
        for (; at && comes_after(parted[at - 1], comparison); at--)
            parted[at] = parted[at - 1];
        parted[at] = comparison;
    }
    return count;
}
