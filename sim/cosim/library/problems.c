/* Broken rules, failed expectations, and what stopped a run, as one list. */
#include <limits.h>

#include "sim/base/support/names.h"
#include "sim/cosim/library/handle.h"

/* The problems in turn: rules, failed `expect` steps, the stop, then `expect` steps not reached. */
struct walk {
    struct run_result result;
    unsigned rule;
    size_t tally, not_reached;
    bool stop_seen;
    struct bqsim_problem problem;
    char text[PROBLEM_TEXT_SIZE];
};

/* End a walk that has begun with run_result_free. */
static bool begin(struct walk *walk, bqsim_bench *handle)
{
    struct error error;
    *walk = (struct walk){0};
    if (!library_settle(handle))
        return false;
    if (run_result_init(&walk->result, handle->session, NULL, true, 0, &error))
        return true;
    library_refuse(&error);
    return false;
}

static bool next_rule(struct walk *walk, struct buffer *text)
{
    while (walk->rule < RULE_COUNT) {
        enum rule rule = walk->rule++;
        const struct violation *violation = &walk->result.outcome->violations->by_rule[rule];
        if (!violation->count)
            continue;
        describe_violation(text, rule, violation);
        for (unsigned i = 0; i < violation->message_count; i++)
            buffer_add(text, "%s%s", i ? "; also " : ": ", violation->messages[i]);
        walk->problem = (struct bqsim_problem){
            rule == RULE_NOT_MODELLED ? BQSIM_NOT_MODELLED : BQSIM_RULE_BROKEN, rule_name(rule),
            violation->count, (uint64_t)violation->first_ns,
            .basis = evidence_name(violation->basis)};
        return true;
    }
    return false;
}

static bool next_expectation(struct walk *walk, struct buffer *text)
{
    while (walk->tally < walk->result.tally_count) {
        const struct expectation_tally *tally = &walk->result.tallies[walk->tally++];
        if (!tally->failed_count)
            continue;
        describe_failure(text, tally);
        walk->problem = (struct bqsim_problem){BQSIM_EXPECTATION_FAILED, "", tally->failed_count,
                                               (uint64_t)tally->first->time_ns};
        return true;
    }
    return false;
}

static bool next_stop(struct walk *walk, struct buffer *text)
{
    if (walk->stop_seen || !walk->result.outcome->stopped)
        return false;
    walk->stop_seen = true;
    buffer_add(text, "%s", walk->result.outcome->stop.text);
    walk->problem =
        (struct bqsim_problem){BQSIM_RUN_STOPPED, "", 1, (uint64_t)walk->result.bench->now_ns};
    return true;
}

static bool next_not_reached(struct walk *walk, struct buffer *text)
{
    if (walk->not_reached == walk->result.outcome->not_reached_count)
        return false;
    describe_not_reached(text, &walk->result, walk->not_reached++);
    walk->problem = (struct bqsim_problem){BQSIM_EXPECTATION_NOT_REACHED, "", 1,
                                           (uint64_t)walk->result.bench->now_ns};
    return true;
}

static bool next(struct walk *walk)
{
    struct buffer text = BUFFER_OVER(walk->text);
    bool found = next_rule(walk, &text) || next_expectation(walk, &text) ||
                 next_stop(walk, &text) || next_not_reached(walk, &text);
    make_printable(walk->text);
    return found;
}

int bqsim_problem_count(bqsim_bench *bench)
{
    LIBRARY_CALL();
    struct walk walk;
    if (!begin(&walk, bench))
        return BQSIM_ERROR;
    int count = 0;
    while (next(&walk))
        count++;
    run_result_free(&walk.result);
    return count;
}

const struct bqsim_problem *bqsim_get_problem(bqsim_bench *bench, int index)
{
    LIBRARY_CALL();
    struct walk walk;
    if (!begin(&walk, bench))
        return NULL;
    int passed = 0;
    while (passed <= index && next(&walk))
        passed++;
    run_result_free(&walk.result);
    if (index < 0 || passed <= index) {
        library_fail(BQSIM_ERROR, "there is no problem number %d", index);
        return NULL;
    }
    struct buffer text = BUFFER_OVER(bench->problem_text);
    buffer_add(&text, "%s", walk.text);
    bench->problem = walk.problem;
    bench->problem.basis = walk.problem.basis ? walk.problem.basis : "";
    bench->problem.message = bench->problem_text;
    return &bench->problem;
}

int bqsim_times_broken(bqsim_bench *bench, const char *rule)
{
    LIBRARY_CALL();
    if (!library_settle(bench) || !library_given(rule, "rule"))
        return BQSIM_ERROR;
    struct name_hint hint = name_hint_for(rule);
    for (enum rule each = 0; each < RULE_COUNT; each++) {
        uint64_t count = bench->bench->violations.by_rule[each].count;
        if (names_equal(rule, rule_name(each)))
            return count > INT_MAX ? INT_MAX : (int)count;
        name_hint_offer(&hint, rule_name(each));
    }
    struct error error;
    fail(&error, "unknown rule '%.80s'%s", rule, name_hint_text(&hint));
    return library_refuse(&error);
}

int library_verdict(bqsim_bench *handle)
{
    struct walk walk;
    if (!begin(&walk, handle))
        return BQSIM_ERROR;
    char list[LAST_ERROR_SIZE];
    struct buffer text = BUFFER_OVER(list);
    while (next(&walk))
        buffer_add(&text, "%s%s", text.length ? "\n" : "", walk.text);
    run_result_free(&walk.result);
    return walk.result.passed ? BQSIM_OK : library_fail(BQSIM_FAILED, "%s", list);
}
