#include "sim/run/report/result.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/base/units/units.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_step_then_time(const void *left, const void *right)
{
    const struct expectation *a = ((const struct expectation_tally *)left)->first;
    const struct expectation *b = ((const struct expectation_tally *)right)->first;
    if (a->step->where.line != b->step->where.line)
        return COMPARE(a->step->where.line, b->step->where.line);
    if (a->step->where.column != b->step->where.column)
        return COMPARE(a->step->where.column, b->step->where.column);
    if (a->step != b->step)
        return COMPARE((uintptr_t)a->step, (uintptr_t)b->step);
    return COMPARE(a, b);
}

static size_t tally_up(const struct outcome *outcome, struct expectation_tally *tallies)
{
    for (size_t i = 0; i < outcome->listed; i++)
        tallies[i] = (struct expectation_tally){&outcome->expectations[i], 1,
                                                !outcome->expectations[i].passed};
    qsort(tallies, outcome->listed, sizeof *tallies, by_step_then_time);
    size_t count = 0;
    for (size_t i = 0; i < outcome->listed; i++) {
        if (!count || tallies[count - 1].first->step != tallies[i].first->step) {
            tallies[count++] = tallies[i];
            continue;
        }
        struct expectation_tally *tally = &tallies[count - 1];
        if (!tally->failed_count && tallies[i].failed_count)
            tally->first = tallies[i].first;
        tally->count++;
        tally->failed_count += tallies[i].failed_count;
    }
    return count;
}

bool run_result_init(struct run_result *result, struct session *session,
                     const struct history *history, bool strict, double wall_s, struct error *error)
{
    const struct outcome *outcome = session_outcome(session);
    *result = (struct run_result){
        .scenario = session_scenario(session),
        .outcome = outcome,
        .bench = session_bench(session),
        .history = history,
        .strict = strict,
        .passed = outcome_passed(outcome, strict),
        .wall_s = wall_s,
        .tallies = calloc(outcome->listed + 1, sizeof *result->tallies),
    };
    if (!result->tallies)
        return fail(error, "out of memory");
    result->tally_count = tally_up(outcome, result->tallies);
    return true;
}

void run_result_free(struct run_result *result)
{
    free(result->tallies);
    result->tallies = NULL;
}

void describe_failure(struct buffer *text, const struct expectation_tally *tally)
{
    const struct expectation *first = tally->first;
    const struct location *where = &first->step->where;
    if (where->file)
        buffer_add(text, "%s:%u: ", where->file, where->line);
    buffer_add(text, "%s: false at %s", first->step->text,
               units_duration_text(first->time_ns).text);
    if (tally->count > 1)
        buffer_add(text, " (%zu of %zu times)", tally->failed_count, tally->count);
    if (first->detail && *first->detail)
        buffer_add(text, ", with %s", first->detail);
}

void describe_not_reached(struct buffer *text, const struct run_result *result, size_t index)
{
    const struct step *step = result->outcome->not_reached[index];
    if (step->where.file)
        buffer_add(text, "%s:%u: ", step->where.file, step->where.line);
    buffer_add(text, "%s: not reached; the run ended at %s", step->text,
               units_duration_text(bench_now_ns(result->bench)).text);
}

void describe_violation(struct buffer *text, enum rule rule, const struct violation *violation)
{
    buffer_add(text, "%s, ", rule_name(rule));
    if (violation->count == 1)
        buffer_add(text, "once");
    else
        buffer_add(text, "%" PRIu64 " times", violation->count);
}

struct units_text run_register_text(const struct run_result *result,
                                    const struct chip_register *reg, double raw)
{
    double sense_ohm = result->scenario->bench.chip.board.sense_ohm;
    return units_text(scale_to_quantity(&reg->scale, raw, sense_ohm), reg->scale.dimension);
}
