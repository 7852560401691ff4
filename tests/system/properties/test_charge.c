/* Charge is conserved, from the load through the cell to the gauge's count. */
#include <math.h>
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"
#include "tests/system/properties/generator.h"

/* A sum, and how far from it the simulator's own may be. */
struct estimate {
    double value, slack;
};

/* The test's own books, kept from the load as it was asked for and from the terminals. */
struct ledger {
    struct estimate passed_ah, soc;
    int64_t load_since_ns;
    bool new_cell;
};

/* A span has one current, so one that follows the voltage is right only at the span's end. */
#define FOLLOWING_SHARE 0.005

static void add(struct estimate *sum, double value, double slack)
{
    sum->value += value;
    sum->slack += fabs(slack);
}

static double pulsing_s(const struct load *load, int64_t age_ns)
{
    return ns_to_s(age_ns / load->period_ns * load->width_ns +
                   min_ns(age_ns % load->period_ns, load->width_ns));
}

/* What the load takes from now on. The protector shows as no current, and a charger as its own. */
static struct estimate load_as(const struct ledger *ledger, const struct bench *bench,
                               int64_t length_ns)
{
    const struct load *load = &bench->load;
    double length_s = ns_to_s(length_ns);
    double seen_a = bench_current_a(bench), voltage_v = bench_voltage_v(bench);
    if (seen_a == 0 && bench_pulse_truth(bench).current_a == 0)
        return (struct estimate){0};
    int64_t age_ns = bench->now_ns - ledger->load_since_ns;
    double current_a;
    switch (load->kind) {
    case LOAD_NONE:
        return (struct estimate){0};
    case LOAD_CURRENT:
        return (struct estimate){load->current_a * length_s};
    case LOAD_PULSE:
        return (struct estimate){
            load->current_a * length_s +
            (load->pulse_a - load->current_a) *
                (pulsing_s(load, age_ns + length_ns) - pulsing_s(load, age_ns))};
    case LOAD_POWER:
        current_a = load->power_w / voltage_v;
        break;
    case LOAD_RESISTANCE:
        current_a = -voltage_v / load->resistance_ohm;
        break;
    default:
        return (struct estimate){seen_a * length_s};
    }
    /* The voltage moves fastest in the first second. */
    double share = age_ns < NS_PER_S ? 10 * FOLLOWING_SHARE : FOLLOWING_SHARE;
    return (struct estimate){current_a * length_s, share * current_a * length_s};
}

static double short_a(const struct bench *bench)
{
    if (!(bench->faults.active & 1U << FAULT_INTERNAL_SHORT))
        return 0;
    return bench_voltage_v(bench) * bench->pack.cell.short_siemens;
}

/* Per second, as a share of what is left. */
static double self_discharge(const struct cell_model *model, double temp_c)
{
    return model->self_discharge_pct_per_day / 100 / 86400 *
           pow(2, (temp_c - 25) / model->self_discharge_doubling_k);
}

static void note_load(void *context, const struct bench *bench)
{
    ((struct ledger *)context)->load_since_ns = bench->now_ns;
}

static void note_step(void *context, const struct mark *mark)
{
    if (mark->kind == MARK_STEP && strcmp(mark->name, "battery") == 0)
        ((struct ledger *)context)->new_cell = true;
}

static void assert_balanced(struct ledger *ledger, const struct bench *bench)
{
    struct truth truth = bench_truth(bench);
    assert_near(truth.passed_ah, ledger->passed_ah.value, ledger->passed_ah.slack + 1e-9);
    if (ledger->new_cell)
        ledger->soc = (struct estimate){truth.soc_pct / 100};
    ledger->new_cell = false;
    /* Between a span's ends, the cell's charge does not follow each pulse. */
    if (bench->load.kind != LOAD_PULSE)
        assert_near(truth.soc_pct / 100, ledger->soc.value, ledger->soc.slack + 1e-9);
}

/* From one event to the next, between which every current is steady or pulsed. */
static bool account_for_an_interval(struct ledger *ledger, struct session *session)
{
    const struct bench *bench = session_bench(session);
    struct truth before = bench_truth(bench);
    int64_t length_ns = session_deadline_ns(session) - bench->now_ns;
    double length_s = ns_to_s(length_ns), capacity_as = 3600 * before.capacity_ah;
    struct estimate asked_as = load_as(ledger, bench, length_ns);
    double drain_as = bench->battery_present ? bench->chip->supply_a * length_s : 0;
    double short_as = short_a(bench) * length_s;
    double lost = self_discharge(&bench->pack.model, before.temp_c) * length_s *
                  fmax(before.soc_pct / 100, 0);
    if (session_run(session, bench->now_ns + length_ns))
        return false;
    double passed_as = 3600 * (bench_truth(bench).passed_ah - before.passed_ah);
    add(&ledger->passed_ah, asked_as.value / 3600, asked_as.slack / 3600);
    add(&ledger->soc, (passed_as - drain_as) / capacity_as, 0);
    add(&ledger->soc, -short_as / capacity_as, 10 * FOLLOWING_SHARE * short_as / capacity_as);
    add(&ledger->soc, -lost, 0.02 * lost);
    return true;
}

static struct session *start(const struct trial *trial, struct scenario **scenario)
{
    struct error error;
    *scenario = scenario_parse(trial->scenario.text, scratch_path("trial.yaml"), NULL, &error);
    struct session *session = *scenario ? session_new(*scenario, &error) : NULL;
    if (!session)
        fail_msg("%s", error.text);
    return session;
}

static void balance_the_cell(struct trial *trial)
{
    generate_bench(trial);
    generate_steps(trial);
    struct scenario *scenario;
    struct session *session = start(trial, &scenario);
    struct ledger ledger = {.new_cell = true};
    session_listen(session,
                   &(struct listener){&ledger, .on_load = note_load, .on_mark = note_step});
    session_run(session, 0);
    do
        assert_balanced(&ledger, session_bench(session));
    while (account_for_an_interval(&ledger, session));
    session_free(session);
    scenario_free(scenario);
}

TEST(the_cell_holds_what_came_in_less_what_went_out)
{
    for_each_seed(2, balance_the_cell);
}

/* Far from full and from empty, and too soon for a rested reading, a gauge only counts. */
static void balance_the_gauge(struct trial *trial)
{
    const char *count = trial->part->family == &junior_family ? "NAC"
                        : trial->part->protocol->mac          ? "RM"
                                                              : "NAC - FAC";
    struct buffer *text = &trial->scenario;
    generate_chip(trial, "preset: golden, tolerance: ideal");
    buffer_add(text,
               "cell: {model: lco-pouch-2300, soc: 30 %%}\nsteps:\n- rest: 1 min\n"
               "- let: {count: %s, truth: cell.passed}\n- charge: {current: 1 A, for: 40 min}\n",
               count);
    for (int i = 0; i < 8; i++)
        generate_load(trial, 1, 300);
    buffer_add(text, "- rest: 30 s\n- expect: abs(%s - count - (cell.passed - truth)) < 3 mAh\n",
               count);
    assert_outcome_passed(session_outcome(run_text("%s", text->text)));
}

TEST(an_ideal_gauge_counts_what_passes)
{
    for_each_seed(2, balance_the_gauge);
}

TEST_MAIN(.teardown = report_failed_trial)
