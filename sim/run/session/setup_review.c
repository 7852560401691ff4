#include "sim/run/session/setup_review.h"

#include "sim/bench/decisions/setup_advice.h"
#include "sim/scenario/expression/cutoff.h"

/* A charge for a fixed time, or up to a voltage, is not meant to fill the cell. */
static void note_charge(struct charger *charger, const struct step *step)
{
    const struct expression *until = step->extent.until;
    if (!until || (step->load.kind != LOAD_CHARGER && step->load.kind != LOAD_HOLD))
        return;
    double cutoff_a =
        expression_depends_on(until) & DEPENDS_ON_CHIP ? 0 : expression_cutoff_a(until);
    if (isnan(cutoff_a))
        return;
    charger->cutoff_a = charger->voltage_v > 0 ? fmin(charger->cutoff_a, cutoff_a) : cutoff_a;
    charger->voltage_v = fmax(charger->voltage_v, step->load.voltage_v);
}

static void find_charger(struct charger *charger, const struct step_list *list)
{
    for (size_t at = 0; at < list->count; at++) {
        const struct step *step = &list->steps[at];
        if (step->kind == STEP_LOAD)
            note_charge(charger, step);
        else if (step->kind == STEP_REPEAT)
            find_charger(charger, &step->repeat.body);
    }
}

static void configure(struct chip *chip, const struct step_list *list)
{
    for (size_t at = 0; at < list->count; at++) {
        const struct step *step = &list->steps[at];
        for (size_t i = 0; step->kind == STEP_CONFIGURE && i < step->configure.count; i++)
            setting_store(&step->configure.settings[i], chip);
        if (step->kind == STEP_REPEAT)
            configure(chip, &step->repeat.body);
    }
}

static void advise(void *session, const char *name, const char *message)
{
    session_advise(session, name, "%s", message);
}

void session_review_setup(struct session *session)
{
    struct charger charger = {0};
    find_charger(&charger, &session_scenario(session)->steps);
    setup_advise(session_bench(session), charger, &(struct adviser){advise, session});
}

void session_preview_setup(struct session *session)
{
    configure(session_bench(session)->chip, &session_scenario(session)->steps);
    session_review_setup(session);
}
