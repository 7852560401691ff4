/*
 * The Impedance Track algorithm. A host may store senseless settings, so most of its numbers can
 * be of any size, and it is safe with them all.
 */
#include "models/chips/fields.h"
#include "models/chips/impedance_track/gauging/gauging.h"

#define REAL(T, member) FIELD(T, member, FINITE)
#define OR_INFINITE RANGE(-1e300, INFINITY)

#define T struct gauging_reading
FIELD_TABLE(gauging_reading_fields, T, NULL, REAL(T, elapsed_s), REAL(T, voltage_v),
            REAL(T, temp_c), REAL(T, current_a), REAL(T, passed_ah), REAL(T, at_rate_a),
            REAL(T, at_rate_w), REAL(T, max_load_a), REAL(T, unmeasured_s));
#undef T

static const char *const stages[] = {
    [LEARNED_NOTHING] = "nothing", [LEARNED_QMAX] = "qmax", [LEARNED_RA] = "ra"};

#define T struct learned
static FIELD_TABLE(learned_fields, T, NULL, FIELD(T, stage, NAMED(stages)), REAL(T, qmax_ah),
                   FIELD_ARRAY(T, ra_ohm, FINITE), REAL(T, full_v), REAL(T, last_run_a),
                   REAL(T, last_run_w), REAL(T, delta_v), REAL(T, heat_rise), REAL(T, heat_time_s));
#undef T

static const char *const modes[] = {
    [GAUGING_RELAX] = "relax", [GAUGING_CHARGE] = "charge", [GAUGING_DISCHARGE] = "discharge"};

#define T struct gauging_report
static FIELD_TABLE(report_fields, T, NULL, FIELD(T, mode, NAMED(modes)), FIELD(T, rested),
                   FIELD(T, voltage_ok), FIELD(T, ra_disabled), REAL(T, remaining_ah),
                   REAL(T, full_ah), REAL(T, filtered_remaining_ah), REAL(T, filtered_full_ah),
                   REAL(T, passed_ah), REAL(T, dod0), REAL(T, fast_qmax_ah), REAL(T, health_pct),
                   REAL(T, imax_a), REAL(T, self_discharge_a));
#undef T

#define T struct qmax_point
static FIELD_TABLE(point_fields, T, NULL, FIELD(T, valid), REAL(T, dod), REAL(T, counted_ah),
                   REAL(T, at_s));
#undef T

#define T struct qmax_state
static FIELD_TABLE(qmax_fields, T, NULL, NESTED(T, anchor, point_fields),
                   NESTED(T, latest, point_fields), NESTED(T, unrested, point_fields),
                   REAL(T, measured_ah), FIELD(T, after_charge), REAL(T, surplus_dod));
#undef T

#define T struct rest_state
static FIELD_TABLE(rest_fields, T, NULL, REAL(T, began_s), REAL(T, sum_vs), REAL(T, sum_as),
                   REAL(T, sum_s), REAL(T, previous_v), REAL(T, previous_step_v), REAL(T, steady_v),
                   REAL(T, steady_since_s), FIELD(T, settled), NESTED(T, leak_from, point_fields),
                   REAL(T, leaked_ah));
#undef T

#define T struct load_window
static FIELD_TABLE(window_fields, T, NULL, REAL(T, length_s), REAL(T, sum_vs), REAL(T, sum_as),
                   REAL(T, sum_ws), REAL(T, sum_dod_s), FIELD(T, lowest_v, OR_INFINITE),
                   REAL(T, peak_a));
#undef T

#define T struct heat_fit
static FIELD_TABLE(heat_fields, T, NULL, REAL(T, ambient_c), REAL(T, heat_j), REAL(T, rise_ks),
                   REAL(T, last_rise_k), REAL(T, hh), REAL(T, hr), REAL(T, rr), REAL(T, hy),
                   REAL(T, ry), REAL(T, yy));
#undef T

#define T struct load_evidence
static FIELD_TABLE(evidence_fields, T, NULL, REAL(T, from_v), REAL(T, from_a), REAL(T, from_as),
                   REAL(T, swing), FIELD(T, power_share, RANGE(0, 1)), FIELD(T, known));
#undef T

#define T struct discharge_run
static FIELD_TABLE(run_fields, T, NULL, FIELD(T, active), REAL(T, began_s), REAL(T, loaded_s),
                   REAL(T, sum_as), REAL(T, sum_ws), REAL(T, spike_v), REAL(T, heaviest_a),
                   NESTED(T, kind, evidence_fields), NESTED(T, window, window_fields),
                   NESTED(T, heat, heat_fields));
#undef T

#define T struct loaded_point
static FIELD_TABLE(loaded_point_fields, T, NULL, FIELD(T, valid), REAL(T, counted_ah),
                   REAL(T, lead_dod), REAL(T, voltage_v), REAL(T, temp_c), REAL(T, load_a),
                   REAL(T, built_up));
#undef T

#define T struct resistance_state
static FIELD_TABLE(resistance_fields, T, NULL, REAL(T, measured_v), REAL(T, predicted_v),
                   REAL(T, dod), REAL(T, temp_c), REAL(T, load_a), REAL(T, ohm),
                   FIELD(T, point, BELOW(RA_POINTS - 1)), FIELD(T, next_point, RANGE(0, RA_POINTS)),
                   FIELD(T, suspect), NESTED(T, midway, loaded_point_fields), FIELD(T, first_pass),
                   REAL(T, wait_s), REAL(T, scale), REAL(T, unseen_dod), FIELD(T, scaling));
#undef T

#define T struct prediction
static FIELD_TABLE(prediction_fields, T, NULL, FIELD(T, simulated), REAL(T, end_dod),
                   REAL(T, nominal_dod), REAL(T, at_rate_dod), REAL(T, max_load_dod),
                   FIELD(T, spike_dod, OR_INFINITE), REAL(T, mean_v), REAL(T, from_dod),
                   REAL(T, temp_c), REAL(T, final_a), REAL(T, delta_v), REAL(T, at_rate_a),
                   REAL(T, at_rate_w), REAL(T, max_load_a));
#undef T

#define T struct taper_state
static FIELD_TABLE(taper_fields, T, NULL, REAL(T, length_s), REAL(T, passed_ah),
                   FIELD(T, windows, RANGE(0, 1000)), FIELD(T, full), REAL(T, temp_c),
                   REAL(T, full_v), REAL(T, taper_a));
#undef T

#define T struct gauging_state
static FIELD_TABLE(state_fields, T, NULL, DERIVED(T, profile), FIELD(T, started),
                   FIELD(T, first_update), DERIVED(T, qmax_ah), DERIVED(T, per_qmax_ah),
                   DERIVED(T, design_ah), DERIVED(T, per_design_ah), REAL(T, now_s),
                   REAL(T, counted_ah), REAL(T, voltage_v), REAL(T, temp_c), REAL(T, load_a),
                   REAL(T, filtered_load_a), REAL(T, dod0), REAL(T, dod), REAL(T, full_dod),
                   FIELD_ARRAY(T, lag_dod, FINITE), FIELD_ARRAY(T, lag_dod_per_a, FINITE),
                   FIELD_ARRAY(T, lag_per_s, FINITE), REAL(T, heating_k), REAL(T, flowing_s),
                   REAL(T, quiet_s), REAL(T, charging_s), REAL(T, under_s), FIELD(T, empty),
                   NESTED(T, rest, rest_fields), NESTED(T, qmax, qmax_fields),
                   NESTED(T, run, run_fields), NESTED(T, resistance, resistance_fields),
                   NESTED(T, prediction, prediction_fields), NESTED(T, taper, taper_fields));
#undef T

#define T struct gauging
FIELD_TABLE(gauging_fields, T, NULL, DERIVED(T, settings), NESTED(T, learned, learned_fields),
            NESTED(T, report, report_fields), FIELD(T, identifying),
            FIELD(T, unlimited_qmax_change, WAS("unfamiliar")), NESTED(T, state, state_fields));
#undef T
