/* The CEDV family, as the simulator sees it. */
#include "models/chips/cedv/firmware.h"

_Static_assert(sizeof(struct cedv) <= sizeof(union any_chip), "union any_chip needs more room");

static struct identity identity(const struct chip *chip)
{
    return ((const struct cedv *)chip)->identity;
}

static const char *why_not_gauging(const struct chip *chip)
{
    const struct cedv *cedv = (const struct cedv *)chip;
    if (cedv->mode == CEDV_CONFIG_UPDATE)
        return "the gauge is in CONFIG UPDATE: send EXIT_CFG_UPDATE_REINIT";
    if (cedv->mode != CEDV_NO_BATTERY)
        return NULL;
    return cedv->settings.config_a & CONFIG_BIENABLE
               ? "the gauge has detected no battery: BIN must be low"
               : "the gauge has detected no battery: send BAT_INSERT, or set BIEnable";
}

static const struct design_rules design = {
    .choices = {{"Fixed EDV 2", 2000, 4200, 128, .not_below = "Fixed EDV 1"},
                {"Fixed EDV 1", 2000, 4200, 128, .not_below = "Fixed EDV 0"}},
    .cleared = "Gauging Configuration.EDV_CMP",
    .load_limit = "OverLoad Current",
    .load_margin = 1.5,
    .capacity = "Full Charge Capacity",
    .note = "The thresholds are fixed: TI does not publish the formula for compensated ones, so\n"
            "EMF, C0, R0, R1 and TC are unused. Take those from TI's tool if you set EDV_CMP.",
};

const struct chip_family cedv_family = {
    .name = "CEDV",
    .ops = &cedv_ops,
    .state = &cedv_fields,
    .programming = {PROGRAM_ADDRESSES, .write_ms = 10},
    .stores_by_address = true,
    .seals = true,
    .assumes_timing = true,
    .first_valid_soc_pct = 1, /* it awaits its first reading */
    .routine_flags = STATUS_SLEEP,
    .identity = identity,
    .why_not_gauging = why_not_gauging,
    .ocv_curve = cedv_ocv_curve,
    .ocv_step_pct = 10,
    .design = &design,
    .starter.cell = "  cycles: 100                 # aged, so there is something to learn\n",
    .starter.chip =
        "  preset: golden              # set up for a new cell; 'factory' is as TI ships it\n"
        "  config:                     # data memory by name, or a .gg.csv file\n"
        "    Gauging Configuration.EDV_CMP: 0 # fixed thresholds, which suit C/5\n",
    .starter.polled = "Voltage, StateOfCharge, BatteryStatus",
    .starter.steps = "  - control: {subcommand: DEVICE_NUMBER, as: device}\n"
                     "\n"
                     "  # Charge until the gauge sees the current taper off.\n"
                     "  - discharge: {current: 0.5 C, for: 20 min}\n"
                     "  - charge: {current: 0.5 C, until: C/25}\n"
                     "  - expect: BatteryStatus.FC\n"
                     "\n"
                     "  # A discharge from full to the EDV2 threshold teaches it the capacity.\n"
                     "  - discharge: {current: C/5, until: OperationStatus.EDV2}\n"
                     "  - expect: StateOfCharge == 7 %\n"
                     "  - read: {register: FullChargeCapacity, as: learned}\n"
                     "  - expect: abs(FullChargeCapacity - cell.capacity) < 80 mAh\n",
};
