#include "sim/scenario/reader/workload.h"

#include "sim/base/units/units.h"

#define MOST_ROUNDS 1e9
#define MOST_POLLS 1e10 /* more than one a second in the longest run */
/* The bus sets the pace of a poll that asks for more. */
#define SHORTEST_POLL_NS (100 * NS_PER_US)

static double least_of_list_s(const struct step_list *list);

static double least_of_step_s(const struct step *step)
{
    int64_t for_ns = step->extent.for_ns;
    if (step->kind == STEP_REPEAT)
        return (double)step->repeat.times * least_of_list_s(&step->repeat.body);
    if (step->kind == STEP_PIN)
        return ns_to_s(step->pin.over_ns);
    if (step->kind == STEP_PROFILE)
        for_ns = min_ns(for_ns, step->profile.log->duration_ns);
    return step->extent.until || for_ns == NEVER_NS ? 0 : ns_to_s(for_ns);
}

static double least_of_list_s(const struct step_list *list)
{
    double sum_s = 0;
    for (size_t i = 0; i < list->count; i++)
        sum_s += least_of_step_s(&list->steps[i]);
    return sum_s;
}

double workload_least_s(const struct scenario *scenario)
{
    if (scenario->duration_ns != NEVER_NS)
        return ns_to_s(scenario->duration_ns);
    if (scenario->replay && !scenario->steps.count)
        return ns_to_s(max_ns(0, scenario->replay->duration_ns - scenario->start_ns));
    return least_of_list_s(&scenario->steps);
}

static bool check_rounds(const struct step_list *list, double outer_rounds, struct error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct step *step = &list->steps[i];
        if (step->kind != STEP_REPEAT)
            continue;
        double rounds = outer_rounds * (double)step->repeat.times;
        if (rounds > MOST_ROUNDS)
            return fail_at(error, step->where,
                           "with the loops around it, this 'repeat' makes %.0f rounds, and the "
                           "limit is %.0f; lower 'times', or end the run with 'duration'",
                           rounds, MOST_ROUNDS);
        if (!check_rounds(&step->repeat.body, rounds, error))
            return false;
    }
    return true;
}

static bool check_steps_time(const struct scenario *scenario, struct error *error)
{
    double end_s = ns_to_s(scenario->start_ns);
    for (size_t i = 0; i < scenario->steps.count; i++) {
        const struct step *step = &scenario->steps.steps[i];
        end_s += least_of_step_s(step);
        if (end_s > LONGEST_RUN_S)
            return fail_at(error, step->where,
                           "this step would end past the limit of 100 years of simulated time; "
                           "shorten the steps, or end the run with 'duration'");
    }
    return true;
}

static bool check_polling(const struct scenario *scenario, const struct node *root,
                          struct error *error)
{
    const struct node *every = node_find(node_find(node_find(root, "host"), "poll"), "every");
    double length_s = workload_least_s(scenario);
    double rounds = length_s / ns_to_s(max_ns(scenario->poll.every_ns, SHORTEST_POLL_NS));
    return !every || rounds <= MOST_POLLS ||
           fail_at(error, every->where,
                   "polling every %s for %s makes more than the limit of %.0f rounds; raise "
                   "'host.poll.every'",
                   every->text, units_text(length_s, DIMENSION_TIME).text, MOST_POLLS);
}

bool workload_check(struct reader *reader, const struct node *root)
{
    const struct scenario *scenario = reader->scenario;
    struct error *error = reader->error;
    /* Such a host decides for itself how far to go. */
    if (reader->caller_is_host)
        return true;
    const struct node *duration = node_find(root, "duration");
    if (duration && scenario_end_ns(scenario) > LONGEST_RUN_NS)
        return fail_at(error, duration->where,
                       "from the restored time, this 'duration' ends past the limit of 100 years "
                       "of simulated time");
    if (!duration &&
        !(check_rounds(&scenario->steps, 1, error) && check_steps_time(scenario, error)))
        return false;
    return check_polling(scenario, root, error);
}
