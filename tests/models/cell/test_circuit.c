/* The circuit against closed forms, ngspice and a measured cell. */
#include <stdlib.h>

#include "models/cell/operating_point.h"
#include "models/core/numbers.h"
#include "tests/models/cell/fixture.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

static struct cell_model rich_cell(void)
{
    struct cell_model model = plain_cell();
    const double taus_s[] = {2, 30, 400};
    for (int i = 0; i < CELL_BRANCHES; i++) {
        model.branches[i].tau_s = taus_s[i];
        fill_ohms(&model.branches[i].resistance, 0.01 * (i + 1), 0.01 * (i + 1));
    }
    fill_ohms(&model.transfer, 0.08, 0.08);
    model.lags[0] = (struct cell_lag){.lead_s = 60, .tau_s = 50};
    model.lags[1] = (struct cell_lag){.lead_s = 150, .tau_s = 700};
    return model;
}

TEST(a_current_step_follows_the_closed_form_at_any_step_length)
{
    const struct cell_model model = rich_cell();
    const double ends_s[] = {1, 40, 1200};
    for (size_t i = 0; i < COUNT_OF(ends_s); i++) {
        double t = ends_s[i];
        double surface = 0.9 - (t + 60 * (1 - exp(-t / 50)) + 150 * (1 - exp(-t / 700))) / 3600;
        double expected_v = 3.2 + surface - 0.1 - 0.05 * asinh(0.08 / 0.05) -
                            0.01 * (1 - exp(-t / 2)) - 0.02 * (1 - exp(-t / 30)) -
                            0.03 * (1 - exp(-t / 400));
        for (int steps = 1; steps <= 10000; steps *= 10) {
            struct circuit_state circuit = {.soc = 0.9};
            double volts = 0;
            for (int k = 0; k < steps; k++)
                volts = circuit_step(&model, &circuit, -1, 25, t / steps);
            assert_near(volts, expected_v, 1e-9);
        }
    }
}

TEST(the_cold_follows_arrhenius_and_never_helps)
{
    double plain = exp(30000 / 8.314462618 * (1 / 273.15 - 1 / 298.15)), u = 298.15 / 273.15 - 1;
    assert_near(cell_arrhenius_factor(&(struct cell_arrhenius){30, 0}, 0), plain, 1e-9);
    assert_near(cell_arrhenius_factor(&(struct cell_arrhenius){30, 8}, 0), plain * exp(8 * u * u),
                1e-9);
    for (int curvature = -100; curvature <= 100; curvature += 200) {
        const struct cell_arrhenius law = {30, curvature};
        for (int temp_c = -80; temp_c < 200; temp_c++)
            assert_true(cell_arrhenius_factor(&law, temp_c) >=
                        cell_arrhenius_factor(&law, temp_c + 1));
    }
}

TEST(the_voltage_collapses_past_empty_and_rises_past_full)
{
    const struct cell_model model = plain_cell();
    const double socs[] = {-0.02, 0, 0.333, 1, 1.05}, volts[] = {2.2, 3.2, 3.533, 4.2, 4.25};
    for (size_t i = 0; i < COUNT_OF(socs); i++) {
        assert_near(cell_ocv_v(&model, socs[i]), volts[i], 1e-9);
        assert_near(cell_soc_at_ocv(&model, volts[i]), socs[i], 1e-9);
    }
}

TEST(a_hold_never_rings_at_any_step_length)
{
    const struct cell_model model = rich_cell();
    const struct circuit_factors factors = circuit_factors_at(&model, 25, 1, 1);
    for (int power = -3; power <= 6; power++) {
        struct circuit_decay decay = circuit_decay_over(&model, &factors, pow(10, power));
        struct operating_cell cell = {&model, &factors, &decay, .start.soc = 0.5};
        double last_a = INFINITY;
        for (int k = 0; k < 200; k++) {
            struct operating_point point;
            operating_point_find(&cell, LOAD(.kind = LOAD_HOLD, .voltage_v = 4.1), &point);
            assert_between(point.cell_a, -1e-6, last_a + 1e-6);
            assert_between(point.end.soc, 0.5, 0.9 + 1e-6);
            assert_near(circuit_voltage_v(&model, &factors, &point.end, point.cell_a), 4.1, 1e-6);
            cell.start = point.end;
            last_a = point.cell_a;
        }
    }
}

/* rich_cell() with the changes below: 1.5 A for 1500 s, rest, then 3.9 V from 2100 s. */
static const char netlist[] =
    "cell\n"
    ".func u() {298.15/(278.15+V(rise))-1}\n"
    ".func cold(e,k) {exp(e/2.47895703*u()+k*u()*u())}\n"
    "Bload 0 bat I=-1.5*V(draw)+1e4*(3.9-V(bat))*V(push)\n"
    "Vdraw draw 0 PWL(0 1 1500 1 1500.001 0)\n"
    "Vpush push 0 PWL(0 0 2100 0 2100.001 1)\n"
    "Vi bat in 0\n"
    "Bs in a V=I(Vi)*(0.12-0.04*V(soc))*cold(15,4)+0.05*asinh(I(Vi)*0.08*cold(50,-10)/0.05)\n"
    "Bo a 0 V=3.2+V(soc)+V(l0)+V(l1)+V(b0)+V(b1)+V(b2)\n"
    "Bq 0 soc I=I(Vi)\nCq soc 0 3600 IC=0.95\n"
    "Bb0 0 b0 I=I(Vi)*0.01-V(b0)\nCb0 b0 0 2\n"
    "Bb1 0 b1 I=I(Vi)*(0.05-0.03*V(soc))*cold(30,0)-V(b1)\nCb1 b1 0 30\n"
    "Bb2 0 b2 I=I(Vi)*0.03-V(b2)\nCb2 b2 0 400\n"
    "Bl0 0 l0 I=I(Vi)*60/3600-V(l0)/cold(25,0)\nCl0 l0 0 50\n"
    "Bl1 0 l1 I=I(Vi)*150/3600-V(l1)\nCl1 l1 0 700\n"
    "Bh 0 rise I=I(Vi)*(V(in)-3.2-V(soc))\nCt rise 0 20\nRt rise 0 10\n"
    ".options reltol=1e-6\n"
    ".control\ntran 20 3600 0 0.5 uic\nlinearize v(bat) v(rise)\n"
    "set wr_singlescale\nwrdata cell.out v(bat) v(rise)\nquit\n.endc\n.end\n";

TEST(the_pack_agrees_with_ngspice)
{
    if (shell("command -v ngspice").status != 0)
        skip();
    scratch_file("cell.cir", netlist);
    assert_int_equal(shell("ngspice -n -b cell.cir").status, 0);

    struct cell_model model = rich_cell();
    fill_ohms(&model.series, 0.12, 0.08);
    fill_ohms(&model.branches[1].resistance, 0.05, 0.02);
    model.series.cold = (struct cell_arrhenius){15, 4};
    model.transfer.cold = (struct cell_arrhenius){50, -10};
    model.branches[1].resistance.cold.activation_kj_per_mol = 30;
    model.lags[0].cold.activation_kj_per_mol = 25;
    struct pack pack;
    start_pack(&pack, &model, 95, 5, LOAD(.kind = LOAD_CURRENT, .current_a = -1.5));

    char *at = (char *)file_text(scratch_path("cell.out"));
    for (int time_s = 0; time_s <= 3600; time_s += 20) {
        assert_near(strtod(at, &at), time_s, 1e-3);
        double volts = strtod(at, &at), rise_k = strtod(at, &at);
        if (time_s == 0)
            continue;
        assert_near(volts_at(&pack, time_s), volts, 1e-3);
        assert_near(temp_at(&pack, time_s), 5 + rise_k, 0.03);
        if (time_s == 1500)
            pack_set_load(&pack, time_s * NS_PER_S, LOAD(.kind = LOAD_NONE));
        if (time_s == 2100)
            pack_set_load(&pack, time_s * NS_PER_S, LOAD(.kind = LOAD_HOLD, .voltage_v = 3.9));
    }
}

/* The figures of the CALCE cell: 1.107 Ah at 0.1C and 1.050 Ah at 1C, down to 2.7 V. */
TEST(the_default_cell_delivers_what_was_measured)
{
    const struct cell_model model = cell_named("lco-1100");
    const double loads_a[] = {0.11, 1.1}, measured_ah[] = {1.107, 1.050};
    for (size_t i = 0; i < COUNT_OF(loads_a); i++) {
        struct pack pack;
        start_pack(&pack, &model, 100, 25, LOAD(.kind = LOAD_CURRENT, .current_a = -loads_a[i]));
        while (pack.span.voltage_v[0] > 2.7)
            pack_step(&pack);
        assert_near(-pack_passed_ah(&pack, pack.span.from_ns), measured_ah[i], 0.015);
    }
}

TEST(a_scaled_cell_is_alike_at_equal_c_rates)
{
    struct cell_model models[2] = {cell_named("lco-1100"), cell_named("lco-1100")};
    cell_scale(&models[1], 5.5);
    struct pack packs[2];
    for (int i = 0; i < 2; i++)
        start_pack(&packs[i], &models[i], 100, 0,
                   LOAD(.kind = LOAD_CURRENT, .current_a = i ? -11 : -2.2));
    assert_near(volts_at(&packs[1], 900), volts_at(&packs[0], 900), 1e-6);
    assert_near(temp_at(&packs[1], 900), temp_at(&packs[0], 900), 1e-6);
}

TEST(the_chemistry_has_the_resistance_under_a_sustained_load)
{
    struct cell_model model = rich_cell();
    model.series.cold.activation_kj_per_mol = 30;
    struct chemistry chemistry;
    cell_chemistry(&model, &chemistry);
    double others_ohm = 0.06 + 0.05 * asinh(0.5 * 0.08 / 0.05) / 0.5 + 210.0 / 3600;
    assert_near(chemistry.ocv_v[40], 3.6, 1e-6);
    assert_near(chemistry.resistance_25c_ohm[40], 0.1 + others_ohm, 1e-6);
    assert_near(chemistry.resistance_0c_ohm[40], 0.1 * 3.0272 + others_ohm, 1e-4);
}

/* plain_cell() holds 1 Ah, and rests at 3.2 V plus its charge. */
static double rested_after_v(const struct cell_model *model, struct circuit_state *state,
                             double moved_ah, int steps)
{
    for (int i = 0; i < steps; i++)
        circuit_step(model, state, copysign(1, moved_ah), 25, 3600 * fabs(moved_ah) / steps);
    return circuit_step(model, state, 0, 25, 1e6);
}

TEST(hysteresis_follows_the_charge_moved_and_outlasts_a_rest)
{
    struct cell_model model = plain_cell();
    model.hysteresis.width_pct = 10;
    for (int i = 0; i < CELL_OHM_POINTS; i++)
        model.hysteresis.gap_v[i] = 0.04;
    for (int steps = 1; steps <= 100; steps *= 100) {
        struct circuit_state circuit = {.soc = 0.3};
        assert_near(rested_after_v(&model, &circuit, 0.05, steps), 3.55 + 0.02, 1e-9);
        assert_near(rested_after_v(&model, &circuit, 0.25, steps), 3.8 + 0.04, 1e-9);
        assert_near(rested_after_v(&model, &circuit, -0.025, steps), 3.775 + 0.03, 1e-9);
        assert_near(rested_after_v(&model, &circuit, -0.275, steps), 3.5, 1e-9);
        assert_near(rested_after_v(&model, &circuit, 0.7, steps), 4.2, 1e-9);
    }
}

TEST(depletion_ends_a_heavy_discharge_early_and_a_rest_undoes_it)
{
    struct cell_model model = plain_cell();
    model.depletion = (struct cell_depletion){.current_a = 2, .tau_s = 10, .polarisation_v = 0.02};
    struct circuit_factors factors = circuit_factors_at(&model, 25, 1, 1);
    /* 2 A strands a half, and 1 A a seventeenth. Charging strands nothing. */
    assert_near(circuit_sustained_v(&model, &factors, 0.6, -2), 3.6 - 0.02 * 0.5 / 0.1, 1e-9);
    assert_near(circuit_sustained_v(&model, &factors, 0.6, -1), 3.7 - 0.02 / (0.6 * 17 - 1), 1e-9);
    assert_near(circuit_sustained_v(&model, &factors, 0.6, 2), 4, 1e-9);
    struct circuit_state circuit = {.soc = 1};
    assert_true(circuit_step(&model, &circuit, -2, 25, 900) < 2);
    assert_near(circuit_step(&model, &circuit, -0.1, 25, 360), 3.68, 1e-6);

    cell_scale(&model, 3);
    factors = circuit_factors_at(&model, 25, 1, 1);
    assert_near(circuit_sustained_v(&model, &factors, 0.6, -6), 3.5, 1e-9);
}

TEST_MAIN()
