/*
 * The algorithm beside a real gauge: a day of a phone's log, measured by Mark Miller. The gauge's
 * part, chemistry and settings are unknown, so this is a loose test.
 */
#include <stdio.h>
#include <stdlib.h>

#include "tests/models/chips/impedance_track/gauging/bare_gauge.h"
#include "tests/support/files.h"

enum { TIME, VOLTAGE, CURRENT, TEMPERATURE = 4, RM, FCC, DRAWN = 8, COLUMNS };

static bool read_row(FILE *file, double row[COLUMNS])
{
    char line[256], *at = line;
    if (!fgets(line, sizeof line, file))
        return false;
    for (int i = 0; i < COLUMNS; i++, at++)
        row[i] = strtod(at, &at);
    return true;
}

/* lco-4v35 with the logged Qmax, stretched above 3.8 V to the logged 4.383 V at 7.6 % DOD. */
static struct bare_gauge phone_gauge(void)
{
    const double qmax_ah = 4.162, from_v = 3.8;
    struct bare_gauge bare = bare_new("lco-4v35");
    struct chemistry chemistry;
    cell_scale(&bare.cell, bare.cell.rated_ah * qmax_ah / bare.cell.capacity_ah);
    double stretch = (4.383 - from_v) / (cell_ocv_v(&bare.cell, 0.924) - from_v);
    for (int i = 0; i < CELL_OCV_POINTS; i++)
        bare.cell.ocv_v[i] += fmax(bare.cell.ocv_v[i] - from_v, 0) * (stretch - 1);
    bare.cell.charge_v = 4.41;
    cell_chemistry(&bare.cell, &chemistry);
    gauging_encode_chemistry(&chemistry, bare.table);
    bare.gauging.settings = bare_settings(&bare.cell);
    bare.gauging.settings.taper_a = bare.cell.rated_ah / 20;
    LEARNED = gauging_golden(&chemistry, &bare.gauging.settings);
    bare_configure(&bare);
    return bare;
}

TEST(the_state_of_charge_stays_near_the_real_one)
{
    FILE *file = fopen(data_path("gauges/phone-gauge-log.csv"), "r");
    struct bare_gauge bare = phone_gauge();
    double last[COLUMNS] = {0}, row[COLUMNS], sum = 0, worst = 0, count = 0;
    assert_true(read_row(file, row) && read_row(file, last));
    struct gauging_reading reading = {0, last[VOLTAGE] / 1000, last[TEMPERATURE],
                                      last[CURRENT] / 1000};
    gauging_start(&bare.gauging, &reading, false);
    for (; read_row(file, row); memcpy(last, row, sizeof row)) {
        /* The sampled current misses bursts, and the logged count has them. */
        reading =
            (struct gauging_reading){row[TIME] - last[TIME], row[VOLTAGE] / 1000, row[TEMPERATURE],
                                     row[CURRENT] / 1000, (last[DRAWN] - row[DRAWN]) / 1000};
        bare_update(&bare, &reading);
        double error = 100 * (REPORT.remaining_ah / REPORT.full_ah - row[RM] / row[FCC]);
        sum += error * error;
        worst = fmax(worst, fabs(error));
        count++;
    }
    fclose(file);
    print_message("%.1f points RMS, %.1f at worst, over %.0f rows\n", sqrt(sum / count), worst,
                  count);
    assert_between(sqrt(sum / count), 0, 6);
}

TEST_MAIN()
