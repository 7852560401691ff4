#include "sim/run/session/results.h"

#include <stdlib.h>
#include <string.h>

#include "sim/bench/wiring/bench.h"

enum { DETAIL_SIZE = 512 };

bool results_init(struct results *results, size_t slot_count, const struct violations *violations)
{
    *results = (struct results){0};
    results->outcome.violations = violations;
    return results_make_slots(results, slot_count);
}

bool results_make_slots(struct results *results, size_t slot_count)
{
    if (results->values && slot_count <= results->slot_count)
        return true;
    slot_count += results->slot_count;
    struct saved_value *values = arena_array(&results->memory, slot_count + 1, sizeof *values);
    uint8_t **bytes = arena_array(&results->memory, slot_count + 1, sizeof *bytes);
    if (!values || !bytes)
        return false;
    for (size_t slot = 0; results->values && slot < results->slot_count; slot++) {
        values[slot] = results->values[slot];
        bytes[slot] = results->bytes[slot];
    }
    results->outcome.values = results->values = values;
    results->bytes = bytes;
    results->slot_count = slot_count;
    return true;
}

void results_free(struct results *results)
{
    for (size_t slot = 0; slot < results->slot_count; slot++)
        free(results->bytes[slot]);
    free(results->outcome.expectations);
    free(results->outcome.not_reached);
    arena_free(&results->memory);
}

bool results_save(struct results *results, int slot, const struct saved_value *value)
{
    if (slot == NO_SLOT)
        return true;
    uint8_t *bytes = NULL;
    if (value->data_count > 0) {
        bytes = malloc(value->data_count);
        if (!bytes)
            return false;
        memcpy(bytes, value->data, value->data_count);
    }
    free(results->bytes[slot]);
    results->bytes[slot] = bytes;
    results->values[slot] = *value;
    results->values[slot].data = bytes;
    return true;
}

static bool list(struct results *results, const struct expectation *expectation)
{
    struct outcome *outcome = &results->outcome;
    if (outcome->listed == results->room) {
        size_t room = 2 * results->room + 16;
        struct expectation *grown = realloc(outcome->expectations, room * sizeof *grown);
        if (!grown)
            return false;
        outcome->expectations = grown;
        results->room = room;
    }
    outcome->expectations[outcome->listed++] = *expectation;
    return true;
}

bool results_expect(struct results *results, const struct step *step, struct bench *bench)
{
    struct outcome *outcome = &results->outcome;
    struct expectation expectation = {
        .step = step,
        .time_ns = bench->now_ns,
        .passed = expression_holds(step->expression, bench, results->values),
    };
    if (expectation.passed) {
        outcome->passed_count++;
        return outcome->listed >= MAX_LISTED_EXPECTATIONS || list(results, &expectation);
    }
    outcome->failed_count++;
    if (outcome->listed >= 2 * (size_t)MAX_LISTED_EXPECTATIONS)
        return true;

    char detail[DETAIL_SIZE];
    struct buffer buffer = BUFFER_OVER(detail);
    expression_explain(step->expression, bench, results->values, &buffer);
    char text[2 * DETAIL_SIZE];
    buffer = BUFFER_OVER(text);
    buffer_add(&buffer, "expected %s%s%s", step->text, *detail ? ", but " : "", detail);
    bench_mark(bench, &(struct mark){MARK_EXPECTATION, bench->now_ns, step->where.line,
                                     step->keyword, text});
    expectation.detail = arena_text(&results->memory, detail);
    return expectation.detail && list(results, &expectation);
}

void results_not_reached(struct results *results, const struct step *step, struct bench *bench)
{
    struct outcome *outcome = &results->outcome;
    if (outcome->not_reached_count == results->not_reached_room) {
        size_t room = 2 * results->not_reached_room + 16;
        const struct step **grown =
            realloc(outcome->not_reached, room * sizeof(const struct step *));
        if (!grown) {
            results_stop(results, bench, step->where.line, &(struct error){"out of memory"});
            return;
        }
        outcome->not_reached = grown;
        results->not_reached_room = room;
    }
    outcome->not_reached[outcome->not_reached_count++] = step;
}

void results_stop(struct results *results, struct bench *bench, unsigned line,
                  const struct error *reason)
{
    struct outcome *outcome = &results->outcome;
    if (outcome->stopped)
        return;
    outcome->stopped = true;
    outcome->stop = *reason;
    bench_mark(bench, &(struct mark){MARK_FAILURE, bench->now_ns, line, "", outcome->stop.text});
    bench_pause(bench);
}

bool outcome_passed(const struct outcome *outcome, bool strict)
{
    return !outcome->stopped && outcome->failed_count == 0 && outcome->not_reached_count == 0 &&
           !(strict && violations_blame_host(outcome->violations));
}
