/* Stored values on their way out: image as .gg.csv, diff and design. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/chips/catalog.h"
#include "sim/scenario/reader/gg_export.h"
#include "sim/scenario/reader/gg_settings.h"
#include "tests/sim/cli/expect.h"

/* Any bytes at all, so that no value is one that happens to print well. */
TEST(random_stored_data_of_every_part_reads_back_from_its_export)
{
    uint32_t seed = 1;
    for (size_t i = 0; i < 3 * part_count(); i++) {
        const struct part *part = part_at(i % part_count());
        struct arena memory = {0};
        struct stored_data data = {.part = part};
        for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
            size_t size = stored_data_subclass(part, id).size;
            uint8_t *bytes = size ? arena_array(&memory, size, 1) : NULL;
            for (size_t j = 0; j < size; j++)
                bytes[j] = (uint8_t)((seed = seed * 1664525 + 1013904223) >> 24);
            data.subclasses[id] = bytes;
        }
        FILE *file = fopen(scratch_path("random.gg.csv"), "w");
        gg_export(file, &data);
        fclose(file);
        struct error error;
        struct gg_import import = {{part, 0.01, 1}, .memory = &memory, .error = &error};
        if (!gg_import_file(&import, scratch_path("random.gg.csv")))
            fail_msg("%s: %s", part->name, error.text);
        for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
            struct subclass subclass = stored_data_subclass(part, id);
            for (unsigned j = 0; j < subclass.size; j++) {
                uint8_t byte = data.subclasses[id][j];
                if (settings_applied(import.settings, import.count, id, subclass.start + j,
                                     (uint8_t)~byte) != byte)
                    fail_msg("%s: byte %u of subclass %u", part->name, j, id);
            }
        }
        arena_free(&memory);
    }
}

TEST(an_export_sets_up_a_factory_part_as_the_golden_one_was)
{
    for (size_t i = 0; i < part_count(); i++) {
        const char *name = part_at(i)->name;
        scratch_file("a.yaml", text_of("{cell: {capacity: 900 mAh}, chip: {part: %s, preset: "
                                       "golden}, steps: [rest: 1 ms]}",
                                       name));
        scratch_file("b.yaml",
                     text_of("{chip: {part: %s, config: a.gg.csv}, steps: [rest: 1 ms]}", name));
        assert_string_equal(
            expect_status(0, "bqsim run a.yaml -o a && bqsim image a -o a.gg.csv && "
                             "bqsim diff a a.gg.csv && bqsim run b.yaml -o b && bqsim diff a b")
                .err,
            "");
        if (part_at(i)->subclass_count)
            expect_status(0, "bqsim image a -o a.fs && bqsim diff a.fs a.gg.csv");
    }
}

TEST(diff_gives_names_and_units_for_each_kind_of_source)
{
    scratch_file("s.yaml", "{chip: bq27542-g1, steps: [rest: 1 s]}");
    expect_status(0, "bqsim run s.yaml -o a && bqsim run s.yaml -o b --set 'chip.config={Terminate "
                     "Voltage: 3.2 V}' && bqsim image b -o b.GG.CSV && bqsim image b -o b.fs && "
                     "bqsim image b -o hdq.fs --interface hdq");
    assert_contains(file_text(scratch_path("b.GG.CSV")), "\"Terminate Voltage\",\"3200\",\"mV\"");
    static const char *const sources[] = {"b", "b.GG.CSV", "b.fs", "hdq.fs"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        const char *out = expect_status(1, text_of("bqsim diff a %s --json", sources[i])).out;
        assert_contains(out, "[{\"subclass\": \"IT Cfg\", \"name\": \"Terminate Voltage\", \"a\": "
                             "\"3 V\", \"b\": \"3.2 V\", \"a_raw\": 3000, \"b_raw\": 3200, "
                             "\"detail\": \"\"}]");
    }
    scratch_file("x.csv", "C,IT Cfg,Terminate Voltage,3000,mV\nC,Other,Unknown,1,num\n");
    scratch_file("y.csv", "C,IT Cfg,Terminate Voltage,3.0,V\nC,Other,Unknown,2,num\n");
    assert_contains(expect_status(2, "bqsim diff x.csv y.csv").err, "--chip");
    assert_contains(expect_status(1, "bqsim diff x.csv y.csv --chip bq27500").out,
                    "1 difference in 2 values");
    assert_contains(expect_status(0, "bqsim diff a x.csv").out, "Not compared");
    assert_contains(
        expect_status(2, "bqsim run s.yaml --set chip=bq27500 -o c && bqsim diff a c").err,
        "another part");
}

TEST(another_parts_export_is_called_that_before_its_rows)
{
    scratch_file("p.gg.csv", "* Device Number 542\nC,Data,Design Capacity,lots,mAh\n");
    scratch_file("s.yaml", "chip: {part: bq27500, config: p.gg.csv}");
    const char *err = expect_status(2, "bqsim check s.yaml").err;
    assert_contains(err, "from another part, the bq27542-g1");
    assert_true(strstr(err, "another part") < strstr(err, "lots"));
    assert_contains(expect_status(2, "bqsim check s.yaml --set chip.part=bq27200").err,
                    "from another part");
}

static double number_after(const char *text, const char *key)
{
    assert_contains(text, key);
    return strtod(strstr(text, key) + strlen(key), NULL);
}

/* The error is checked by an ordinary run of the written file, after the same first cycle. */
TEST_ON(designed_values_leave_the_error_that_is_stated, "bq27200", "bq26500", "bq27220")
{
    const char *part = *state;
    const char *out = expect_status(0, text_of("bqsim design %s --load 1A --temperature 5degC "
                                               "--empty-voltage 3.2V -o d.gg.csv --json",
                                               part))
                          .out;
    double stated = number_after(out, "\"error_points\": ");
    assert_true(fabs(stated) <= fabs(number_after(out, "\"preset_error_points\": ")));
    assert_contains(file_text(scratch_path("d.gg.csv")), "\"3200\",\"mV\"");
    scratch_file("first.yaml",
                 text_of("ambient: 5 degC\ncell: {soc: 90 %%}\n"
                         "chip: {part: %s, preset: golden, tolerance: ideal, config: d.gg.csv}\n"
                         "steps:\n- charge: {current: C/2, until: C/25}\n"
                         "- discharge: {current: 1 A, until: cell.voltage < 3.2 V}\n"
                         "- charge: {current: C/2, until: C/25}\n- rest: 1 h\n- save: full.state\n",
                         part));
    scratch_file("second.yaml", "restore: full.state\nsteps:\n"
                                "- discharge: {current: 1 A, until: cell.voltage < 3.2 V}\n");
    out = expect_status(0, "bqsim run first.yaml >/dev/null && bqsim run second.yaml --json").out;
    assert_true(fabs(fabs(number_after(out, "\"worst_charge_error\": {\"points\": ")) -
                     fabs(stated)) < 0.6);
}

TEST(design_refuses_what_it_cannot_work_out)
{
    assert_contains(expect_status(2, "bqsim design bq27500").err, "learning cycle");
    assert_contains(expect_status(2, "bqsim design bq27200 --load 0A").err, "--load");
    assert_contains(expect_status(2, "bqsim design bq27200 --cell no").err, "--cell: unknown cell");
    assert_contains(
        shell("bqsim design bq27200 --sense 500mOhm --load C/5 --temperature 25degC").err,
        "warning: ");
    assert_contains(expect_status(2, "bqsim design bq27200 -o d.fs").err, ".gg.csv");
}

TEST_MAIN()
