/* The filtered capacities: they never jump under a current, and meet the true ones at the ends. */
#include "models/chips/impedance_track/gauging/internal.h"

#define FASTEST_PACE 10.0 /* times the real current */
#define RELAX_TAUS 5.0    /* in Relax Smooth Time */
#define CLOSE_AH 1e-4

void gauging_synchronise(struct gauging *gauging)
{
    struct gauging_report *report = &gauging->report;
    report->filtered_remaining_ah = report->remaining_ah;
    report->filtered_full_ah = report->full_ah;
}

static void fall(struct gauging *gauging, double drawn_ah)
{
    struct gauging_report *report = &gauging->report;
    const struct gauging_state *state = &gauging->state;
    double surplus_ah = larger(state->full_dod - state->dod, 0) * state->qmax_ah;
    if (surplus_ah > 0 && gauging->settings.hold_overcharge)
        return;
    double left_ah = report->remaining_ah + surplus_ah;
    double pace = report->filtered_remaining_ah / (left_ah + drawn_ah);
    double fall_ah = drawn_ah * smaller(pace, FASTEST_PACE);
    report->filtered_remaining_ah = larger(report->filtered_remaining_ah - fall_ah, 0);
}

static void rise(struct gauging *gauging, double added_ah)
{
    struct gauging_report *report = &gauging->report;
    const struct gauging_state *state = &gauging->state;
    double deficit_ah = larger(state->dod - state->prediction.end_dod, 0) * state->qmax_ah;
    if (deficit_ah > 0 && gauging->settings.hold_overdischarge)
        return;
    double room_ah = larger(report->full_ah - report->remaining_ah, 0) + deficit_ah;
    double share = added_ah / (room_ah + added_ah);
    double missing_ah = report->filtered_full_ah - report->filtered_remaining_ah;
    if (missing_ah > 0)
        share = smaller(share, FASTEST_PACE * added_ah / missing_ah);
    report->filtered_full_ah += share * (report->full_ah - report->filtered_full_ah);
    report->filtered_remaining_ah = larger(report->filtered_full_ah - (1 - share) * missing_ah, 0);
}

static void relax(struct gauging *gauging, double elapsed_s)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct gauging_report *report = &gauging->report;
    double remaining_gap_ah = report->remaining_ah - report->filtered_remaining_ah;
    double full_gap_ah = report->full_ah - report->filtered_full_ah;
    if (settings->smooth_sync || fabs(remaining_gap_ah) + fabs(full_gap_ah) < CLOSE_AH) {
        gauging_synchronise(gauging);
        return;
    }
    double share = smaller(RELAX_TAUS * elapsed_s / larger(settings->relax_smooth_s, 1), 1);
    report->filtered_remaining_ah += share * remaining_gap_ah;
    report->filtered_full_ah += share * full_gap_ah;
}

void smoothing_update(struct gauging *gauging, double passed_ah, double elapsed_s)
{
    struct gauging_report *report = &gauging->report;
    if (gauging->state.empty)
        report->filtered_remaining_ah = 0;
    else if (passed_ah < 0)
        fall(gauging, -passed_ah);
    else if (passed_ah > 0)
        rise(gauging, passed_ah);
    if (report->mode == GAUGING_RELAX && gauging->settings.relax_smoothing)
        relax(gauging, elapsed_s);
}
