/* A fit can match its logs and still be a poor cell to simulate. These hold for any real cell. */
#include <math.h>

#include "models/cell/circuit.h"
#include "tests/models/cell/fixture.h"
#include "tests/support/check.h"

/* As a share of the rated capacity, from full, at a fixed temperature. */
static double delivered(const struct cell_model *model, double rate_c, double temp_c)
{
    struct circuit_state state = {.soc = 1};
    while (circuit_step(model, &state, -rate_c * model->rated_ah, temp_c, 2 / rate_c) >
           model->cutoff_v)
        continue;
    return (1 - state.soc) * model->capacity_ah / model->rated_ah;
}

/* LiFePO4 has flat plateaus with steps between them, and ends that are all but upright. */
static bool is_phosphate(const struct cell_model *model)
{
    return model->charge_v < 3.75;
}

TEST(curves_rise_without_ripples)
{
    for (size_t i = 0; i < cells_builtin_count(); i++) {
        struct cell_model model = cell_named(cells_builtin_name(i));
        const double *ocv_v = model.ocv_v;
        double ripple = is_phosphate(&model) ? 1.5 : 1.25;
        const int past_knee = CELL_OCV_POINTS * 15 / 100, near_full = CELL_OCV_POINTS * 98 / 100;
        for (int k = 1; k < CELL_OCV_POINTS; k++)
            assert_between(ocv_v[k] - ocv_v[k - 1], is_phosphate(&model) ? 1e-5 : 2e-4, 0.6);
        for (int k = past_knee; k < near_full; k++)
            assert_between((ocv_v[k + 1] - ocv_v[k]) / (ocv_v[k] - ocv_v[k - 1]), 1 / ripple,
                           ripple);
    }
}

TEST(cold_and_load_cost_capacity)
{
    for (size_t i = 0; i < cells_builtin_count(); i++) {
        struct cell_model model = cell_named(cells_builtin_name(i));
        double slow = delivered(&model, 0.2, 25), fast = delivered(&model, 1, 25);
        double cool = delivered(&model, 0.2, 0), cold = delivered(&model, 0.2, -20);
        /* nmc-18650 was measured down to 2.8 V, short of where it is rated. */
        assert_between(slow, model.cutoff_v == 2.8 ? 0.89 : 0.95, 1.05);
        assert_between(fast / slow, 0.9, 0.995);
        assert_between(cool / slow, 0.85, 0.99);
        assert_between(cold / cool, 0.6, 0.98);
        assert_between(delivered(&model, 1, 45), fast, 1.05);
        assert_true(cell_ocv_v(&model, -0.05) < 2);
    }
}

TEST(a_charge_tapers_and_a_rest_settles)
{
    for (size_t i = 0; i < cells_builtin_count(); i++) {
        struct cell_model model = cell_named(cells_builtin_name(i));
        struct pack pack;
        start_pack(&pack, &model, 2, 25,
                   LOAD(.kind = LOAD_CHARGER, .current_a = model.rated_ah / 2,
                        .voltage_v = model.charge_v));
        double time_s = 60;
        while (time_s < 5 * 3600 && amps_at(&pack, time_s) > model.rated_ah / 20)
            time_s += 10;
        assert_between(time_s / 3600, 1.8, 3);
        pack_set_load(&pack, run_to(&pack, time_s), LOAD(0));
        time_s += 3600;
        assert_between(model.charge_v - volts_at(&pack, time_s), 0.005, 0.04);
        assert_between(soc_at(&pack, time_s), 99, 102);

        pack_set_load(&pack, run_to(&pack, time_s),
                      LOAD(.kind = LOAD_CURRENT, .current_a = -model.rated_ah));
        time_s += 2400;
        pack_set_load(&pack, run_to(&pack, time_s), LOAD(0));
        double early_v = volts_at(&pack, time_s + 600);
        assert_true(volts_at(&pack, time_s + 700) - early_v > 100e-6);
        double late_v = volts_at(&pack, time_s + 2 * 3600);
        assert_near(volts_at(&pack, time_s + 2 * 3600 + 100), late_v, 100e-6);
    }
}

TEST_MAIN()
