#include "sim/cells/files/schema.h"

#include "models/core/numbers.h"
#include "sim/cells/files/cells.h"

#define AT(type, member) .offset = offsetof(struct type, member)
#define MODEL(member) AT(cell_file, model.member)
#define RANGE(which, least, most) .dimension = DIMENSION_##which, .low = (least), .high = (most)
#define IN(symbol, least, most) .unit = (symbol), .low = (least), .high = (most)
#define KEYS(which, table) .kind = CELL_KEY_##which, .keys = (table), .key_count = COUNT_OF(table)
#define TEXT(member)                                                                               \
    AT(cell_file, member), .kind = CELL_KEY_TEXT, .optional = true,                                \
                           .size = sizeof(((struct cell_file *)0)->member)

#define CELL_VOLTS RANGE(VOLTAGE, 0.1, 10)
#define CAPACITY RANGE(CHARGE, 1e-6, 1e4)
#define TAU RANGE(TIME, 1e-6, 1e8)
#define DELAY RANGE(TIME, 1e-6, 3600)
#define DOUBLING RANGE(TEMPERATURE_STEP, 2, 1000)
#define OHMS .kind = CELL_KEY_TABLE, .size = CELL_OHM_POINTS, RANGE(RESISTANCE, 0, 1e6)
#define ACTIVATION IN("kJ/mol", -100, 300)
#define CURVATURE RANGE(NONE, -300, 300), .optional = true

static const struct cell_key lag_keys[] = {
    {"lead", AT(cell_lag, lead_s), RANGE(TIME, 0, 1e6)},
    {"tau", AT(cell_lag, tau_s), TAU},
    {"activation", AT(cell_lag, cold.activation_kj_per_mol), ACTIVATION},
    {"curvature", AT(cell_lag, cold.curvature), CURVATURE},
};

static const struct cell_key hysteresis_keys[] = {
    {"width", AT(cell_hysteresis, width_pct), RANGE(PERCENT, 0.01, 100)},
    {"gap", AT(cell_hysteresis, gap_v), .kind = CELL_KEY_TABLE, .size = CELL_OHM_POINTS,
     RANGE(VOLTAGE, 0, 1)},
};

static const struct cell_key depletion_keys[] = {
    {"current", AT(cell_depletion, current_a), RANGE(CURRENT, 1e-9, 1e7)},
    {"tau", AT(cell_depletion, tau_s), TAU},
    {"voltage", AT(cell_depletion, polarisation_v), RANGE(VOLTAGE, 1e-4, 1)},
    {"activation", AT(cell_depletion, cold.activation_kj_per_mol), ACTIVATION},
    {"curvature", AT(cell_depletion, cold.curvature), CURVATURE},
};

static const struct cell_key series_keys[] = {
    {"resistance", MODEL(series.ohm), OHMS},
    {"activation", MODEL(series.cold.activation_kj_per_mol), ACTIVATION},
    {"curvature", MODEL(series.cold.curvature), CURVATURE},
};

static const struct cell_key transfer_keys[] = {
    {"resistance", MODEL(transfer.ohm), OHMS},
    {"activation", MODEL(transfer.cold.activation_kj_per_mol), ACTIVATION},
    {"curvature", MODEL(transfer.cold.curvature), CURVATURE},
    {"voltage", MODEL(transfer_v), RANGE(VOLTAGE, 1e-4, 100)},
};

static const struct cell_key branch_keys[] = {
    {"tau", AT(cell_branch, tau_s), TAU},
    {"resistance", AT(cell_branch, resistance.ohm), OHMS},
    {"activation", AT(cell_branch, resistance.cold.activation_kj_per_mol), ACTIVATION},
    {"curvature", AT(cell_branch, resistance.cold.curvature), CURVATURE},
};

static const struct cell_key thermal_keys[] = {
    {"heat-capacity", MODEL(heat_capacity_j_per_k), IN("J/K", 1e-6, 1e9)},
    {"resistance", MODEL(thermal_k_per_w), IN("K/W", 1e-6, 1e9)},
};

static const struct cell_key self_discharge_keys[] = {
    {"rate", MODEL(self_discharge_pct_per_day), RANGE(PERCENT_PER_DAY, 0, 100)},
    {"doubling", MODEL(self_discharge_doubling_k), DOUBLING},
};

static const struct cell_key wear_keys[] = {
    {"fade", AT(cell_wear, fade_pct), RANGE(PERCENT, 0, 100)},
    {"resistance", AT(cell_wear, resistance_pct), RANGE(PERCENT, 0, 1000)},
};

static const struct cell_key ageing_keys[] = {
    {"per-cycle", MODEL(per_cycle), KEYS(GROUP, wear_keys)},
    {"per-year", MODEL(per_year), KEYS(GROUP, wear_keys)},
    {"doubling", MODEL(calendar_doubling_k), DOUBLING},
};

static const struct cell_key voltage_limit_keys[] = {
    {"trip", AT(cell_voltage_limit, trip_v), CELL_VOLTS},
    {"release", AT(cell_voltage_limit, release_v), CELL_VOLTS},
    {"delay", AT(cell_voltage_limit, delay_s), DELAY},
};

static const struct cell_key current_limit_keys[] = {
    {"trip", AT(cell_current_limit, trip_a), RANGE(CURRENT, 1e-6, 1e6)},
    {"delay", AT(cell_current_limit, delay_s), DELAY},
};

static const struct cell_key protector_keys[] = {
    {"over-voltage", AT(cell_protector, over_voltage), KEYS(GROUP, voltage_limit_keys)},
    {"under-voltage", AT(cell_protector, under_voltage), KEYS(GROUP, voltage_limit_keys)},
    {"charge-current", AT(cell_protector, over_charge), KEYS(GROUP, current_limit_keys)},
    {"discharge-current", AT(cell_protector, over_discharge), KEYS(GROUP, current_limit_keys)},
};

static const struct cell_key file_keys[] = {
    {"format", .kind = CELL_KEY_UNSTORED, .optional = true},
    {"name", TEXT(model.name)},
    {"chemistry", TEXT(chemistry)},
    {"summary", TEXT(summary)},
    {"credit", TEXT(credit)},
    {"notes", TEXT(notes)},
    {"capacity", MODEL(rated_ah), CAPACITY},
    {"full-capacity", MODEL(capacity_ah), CAPACITY},
    {"resistance", .kind = CELL_KEY_UNSTORED, .optional = true, RANGE(RESISTANCE, 1e-6, 1e6)},
    {"charge-voltage", MODEL(charge_v), CELL_VOLTS},
    {"cutoff-voltage", MODEL(cutoff_v), CELL_VOLTS},
    {"ocv", MODEL(ocv_v), .kind = CELL_KEY_CURVE, .size = CELL_OCV_POINTS, CELL_VOLTS},
    {"past-empty", MODEL(past_empty_v_per_pct), IN("V/%", 1e-4, 100)},
    {"past-full", MODEL(past_full_v_per_pct), IN("V/%", 1e-4, 100)},
    {"hysteresis", MODEL(hysteresis), KEYS(EFFECT, hysteresis_keys), .optional = true,
     .size = sizeof(struct cell_hysteresis)},
    {"diffusion", MODEL(lags), KEYS(LIST, lag_keys), .size = sizeof(struct cell_lag),
     .most = CELL_LAGS},
    {"depletion", MODEL(depletion), KEYS(EFFECT, depletion_keys), .optional = true,
     .size = sizeof(struct cell_depletion)},
    {"series", KEYS(GROUP, series_keys)},
    {"transfer", KEYS(GROUP, transfer_keys)},
    {"branches", MODEL(branches), KEYS(LIST, branch_keys), .size = sizeof(struct cell_branch),
     .most = CELL_BRANCHES},
    {"thermal", KEYS(GROUP, thermal_keys)},
    {"self-discharge", KEYS(GROUP, self_discharge_keys)},
    {"ageing", KEYS(GROUP, ageing_keys)},
    {"protector", MODEL(protector), KEYS(PROTECTOR, protector_keys)},
};

const struct cell_key cell_schema = {"cell", KEYS(GROUP, file_keys)};
