/* FlashStream files, data flash exports and golden images, as a user meets them. */
#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/choices.h"
#include "tests/support/files.h"

#define GG_HEADER                                                                                  \
    "* Texas Instruments Data Flash File\n*\n* Device Number 542\n* Firmware Version 2.01\n*\n"
#define SHORT_ORDER                                                                                \
    "* Field Order: Class name, Subclass name, Parameter name, Parameter Value, Units\n"

static struct command_result run(int status, const char *chip, const char *steps)
{
    scratch_file("s.yaml", text_of("chip: {part: %s}\nsteps: [%s]\n", chip, steps));
    struct command_result result = shell("bqsim run --strict s.yaml -o out");
    if (result.status != status)
        fail_msg("%s with %s gave %d:\n%s%s", chip, steps, result.status, result.out, result.err);
    return result;
}

static struct command_result play(int status, const char *chip, const char *text,
                                  const char *condition)
{
    scratch_file("a.fs", text);
    return run(status, chip, text_of("flashstream: a.fs, expect: %s", condition));
}

/* Subclass 58's first block is all zeros, so one byte of 0x12 makes its checksum 0xED. */
TEST(either_form_plays_on_either_bus_with_no_wait_after_a_selection)
{
    static const char *const forms[] = {
        "; Identity\r\nW: AA 00 01 00\r\nC: AA 00 42 05\r\n\r\nW: AA 61 00\r\nW: AA 3E 3A 00\r\n"
        "w:aa 40 12 ; one byte\r\nW: AA 60 ED\r\nX: 200\r\nW: AA 3E 3A 00\r\nC: AA 60 ED\r\nR: AA "
        "40 32",
        "W: 00 01\nW: 01 00\nC: 00 42\nC: 01 05\nW: 61 00\nW: 3E 3A\nW: 3F 00\nW: 40 12\nW: 60 ED\n"
        "X: 200\nW: 3F 00\nC: 60 ED\nR: 40 1\n"};
    static const char *const chips[] = {"bq27542-g1", "bq27542-g1, interface: hdq"};
    for (size_t i = 0; i < 4; i++) {
        play(0, chips[i / 2], forms[i % 2], "time > 200 ms");
        assert_int_equal(
            shell("grep -A1 '^  58:' out/stored-data.yaml | grep -q '^ *12 00 00'").status, 0);
    }
}

TEST(rom_mode_is_entered_and_left)
{
    play(0, "bq27500",
         "W: AA 00 00 0F\nX: 1000\nW: 16 00 08\nW: 16 64 08 00\nX: 20\nC: 16 66 00\n"
         "W: 16 00 0F\nW: 16 64 0F 00\nX: 4000\nW: AA 00 01 00\nC: AA 00 00 05\n",
         "time > 5 s");
}

TEST(a_failure_names_the_line_of_the_file)
{
    const char *out = play(1, "bq27500", ";\nW: AA 00 01 00\nC: AA 00 25 04\n", "true").out;
    assert_contains(out, "a.fs:3:");
    assert_contains(out, "gave 00 05, and the file expects 25 04");
    assert_contains(play(1, "bq27500, sealed: on", "W: AA 3E 30 00\nC: AA 4C 07\n", "true").out,
                    "access.sealed");
    assert_contains(play(1, "bq27500", "X: 500\nW: 16 00 0F\n", "true").out, "a.fs:2:");
}

TEST(a_bad_line_is_refused_before_anything_runs)
{
    static const char *const cases[][2] = {
        {"X: 1\nW: AA 3E 5G\n", "a.fs:2:10: expected a data byte"},
        {"W: AA 3E 52 0", "a.fs:1:13: expected a data byte"},
        {"W: AA 3E\n", "ends before a data byte"},
        {"W: 55 3E 52\n", "its 8-bit address is AA"},
        {"W: 3E 52\nW: AA 3E 52\n", "began in the HDQ form"},
        {"Q: AA 00\n", "a.fs:1:1: a FlashStream line starts with"},
        {"X: 1.5\n", "a whole number from 0 to 3600000"},
        {"R: AA 00 129\n", "from 1 to 128"},
        {"; nothing\n", "no FlashStream commands"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(play(2, "bq27500", cases[i][0], "true").err, cases[i][1]);
    assert_contains(play(2, "bq27542-g1, interface: hdq", "W: 16 00 0F\n", "true").err,
                    "ROM mode on I2C");
}

TEST(each_form_of_export_gives_the_same_values)
{
    static const char *const files[] = {
        GG_HEADER SHORT_ORDER
        "Configuration,Safety,OT Chg,52.5,degC\nConfiguration,Data,Design Capacity,2200,mAh\n"
        "Configuration,Registers,Pack Configuration,1175,hex\nCalibration,Data,CC "
        "Gain,10.125,mOhm\n",
        GG_HEADER SHORT_ORDER "\"Configuration\",\"Safety\",\"OT "
                              "Chg\",\"525\",\"0.1degC\"\n\"Configuration\",\"Data\",\"Design "
                              "Capacity\",\"2200\",\"num\"\n"
                              "\"Configuration\",\"Registers\",\"Pack "
                              "Configuration\",\"0x1175\",\"flags\"\n\"Calibration\",\"Data\",\"CC "
                              "Gain\",\"10.125\",\"mohm\"\n",
        "Configuration;Safety;OT Chg;52,5;°C\nConfiguration;Data;Design Capacity;2200;mAh\n;;;;\n"
        "Configuration;Registers;Pack Configuration;1175;hex\nCalibration;Data;CC "
        "Gain;10,125;mOhm\n",
        "* Field Order: Class name, SubClass name, Parameter name, Parameter Value, Data Type, "
        "Display Units, Help\n"
        "Configuration,Safety,OT Chg,52.5,I2,degC,hot, very\nConfiguration,Data,Design "
        "Capacity,2200,I2,mAh,\n"
        "Configuration,Registers,Pack Configuration,1175,H2,hex,\nCalibration,Data,CC "
        "Gain,10.125,F4,mOhm,\n",
        "[Header]\nDeviceName = bq27542 v2.01\t\n\n[Safety(Configuration)]\nOT Chg = "
        "52.5\n[Data(Configuration)]\nDesign Capacity = 2200\n"
        "[Registers(Configuration)]\nPack Configuration = 1175\n[Data(Calibration)]\nCC Gain = "
        "10.125\n",
    };
    const char *check =
        "expect: [config.OTChg == 525, config.DesignCapacity == 2200, "
        "config.PackConfiguration == 0x1175, abs(config.CCGain - 0.47091) < 0.0001]";
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        scratch_file("p.gg.csv", files[i]);
        assert_string_equal(run(0, "bq27542-g1, config: p.gg.csv", check).err, "");
    }
    run(0, "bq27542-g1, sealed: on", text_of("configure: p.gg.csv, %s", check));
}

TEST(the_loose_labels_of_ti_are_understood)
{
    static const char *const cases[][3] = {
        {"bq27542-g1", "Safety,OT Chg,52.5,1degC", "OTChg == 525"},
        {"bq27542-g1", "Safety,OT Chg,52,?C", "OTChg == 520"},
        {"bq27542-g1", "Safety,OT Chg,52,Â°C", "OTChg == 520"},
        {"bq27542-g1", "IT Cfg,Term Voltage,3150,mV", "TerminateVoltage == 3150"},
        {"bq27425-g2a", "Temperature,Internal Temp Offset,-3.2,°C", "IntTempOffset == -32"},
        {"bq27542-g1", "JEITA,T2 Temp,12,1degC", "T2Temp == 12"},
        {"bq27542-g1", "Safety,OT Chg,52.0,0.1degC", "OTChg == 520"},
        {"bq27542-g1", "Charge Termination,Min Taper Capacity,30,mAh", "MinTaperCapacity == 30"},
        {"bq27542-g1", "Charge Termination,Min Taper Capacity,0.3,mAh", "MinTaperCapacity == 30"},
        {"bq27542-g1", "Data,CC Offset,-5.76,mV", "CCOffset == -1200"},
        {"bq27542-g1", "Data,Board Offset,0.3,", "BoardOffset == 40"},
        {"bq27500", "Data,CC Offset,-0.074,mV", "CCOffset == -1000"},
        {"bq27500", "Charge,Suspend Low Temp,-2.5,degC", "SuspendTemperatureLow == -25"},
        {"bq27500", "Data,CC Offset,-1200,mV", "CCOffset == -1200"},
        {"bq27425-g2a", "CC Cal,CC Gain,4.768,2^-10Ohm",
         "CCGain > 0.999 and config.CCGain < 1.001"},
        {"bq27425-g2a", "R_a NVM,Cell0 R_a 3,77,num", "Cell0R_a3 == 77"},
        {"bq27542-g1", "R_a0x,Cell0 R_a 3,77,2^-10Ohm", "xCell0R_a3 == 77"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_file("p.gg.csv", text_of(SHORT_ORDER "Class,%s\n", cases[i][1]));
        run(0, text_of("%s, config: p.gg.csv", cases[i][0]),
            text_of("expect: config.%s", cases[i][2]));
    }
}

TEST(the_summary_gives_a_relative_qmax_in_mah)
{
    assert_contains(run(0, "bq27425-g2a", "rest: 2 s, configure: {Qmax: 8192}").out,
                    "Qmax Cell 0 went from 1340 mAh to 670 mAh");
}

TEST(what_an_export_has_too_many_is_noted)
{
    scratch_file("p.gg.csv", GG_HEADER SHORT_ORDER
                 "Gas Gauging,IT Cfg,Terminate Voltage,3100,mV\nA,B,Warp Factor,9,num\n");
    const char *err =
        run(0, "bq27500, config: p.gg.csv", "expect: config.TerminateVoltage == 3.1 V").err;
    assert_contains(err, "left out 1 of 2 parameters");
    assert_contains(err, "Warp Factor");
    assert_contains(err, "Device Number is 542, and the bq27500's is 500");
    scratch_file("p.gg.csv", SHORT_ORDER "Gas Gauging,State,Qmax Cell 0,1200,mAh\n");
    assert_contains(run(0, "bq27425-g2a, config: p.gg.csv", "").err,
                    "'1200 mAh' was not converted");
    scratch_file("p.gg", "[Header]\nDeviceName = bq30z554 v0.01\n[IT Cfg]\nLoad Mode = 0\n");
    assert_contains(run(0, "bq27500, config: p.gg", "").err, "Device Number is 554");
}

TEST(a_bad_export_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {SHORT_ORDER "C,Data,Design Capacity,lots,mAh\n",
         "p.gg.csv:2:24: Design Capacity must be a number"},
        {SHORT_ORDER "C,Data,Design Capacity,99999,mAh\n", "out of range"},
        {SHORT_ORDER "C,Data,Design Capacity,\"2,200\",mAh\n", "decimals or thousands"},
        {SHORT_ORDER "C,Data,Design Capacity,2.200,mAh\n", "decimals or thousands"},
        {SHORT_ORDER "C,Safety,OT Chg,52,5,degC\n", "has 6 fields"},
        {SHORT_ORDER "C,Registers,Pack Configuration,1.10E+08,hex\n", "a spreadsheet"},
        {SHORT_ORDER "C,Data,Design Capacity,1,mAh\nC,Data,Design En", "p.gg.csv:3:"},
        {SHORT_ORDER "C,Safety,OT Chg,52,5\n", "'5' is no unit"},
        {SHORT_ORDER "C,Data,Design Energy,1,mWh\nC,Data,Design Capacity,12", "seems cut off"},
        {SHORT_ORDER "C,Data,Design Energy,1,mWh\nC,Data,Design Capacity,\"12", "seems cut off"},
        {SHORT_ORDER "A,B,Warp Factor,9,num\n", "none of this file's parameters"},
        {GG_HEADER, "it has no parameters"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_file("p.gg.csv", cases[i][0]);
        assert_contains(run(2, "bq27542-g1, config: p.gg.csv", "").err, cases[i][1]);
    }
}

TEST(an_image_programs_a_factory_part_to_the_same_stored_data)
{
    const struct chip_choice *choices = chip_choices();
    for (size_t i = 0; choices[i / 2].part; i++) {
        if (choices[i / 2].part->family != &impedance_track_family)
            continue;
        const char *chip = choices[i / 2].keys;
        const char *target = text_of("%s, sealed: %zu", chip, i % 2);
        run(0, text_of("%s, preset: golden, chemistry: nca-18650", chip),
            "configure: {Terminate Voltage: 3.15 V}, discharge: {current: 0.5 A, for: 20 min}, "
            "rest: 10 min");
        assert_int_equal(
            shell("bqsim image out -o a.fs && cp out/stored-data.yaml golden.yaml").status, 0);
        run(0, target, "rest: 1 s");
        assert_int_equal(shell("cmp -s golden.yaml out/stored-data.yaml").status, 1);
        run(0, target, "flashstream: a.fs");
        assert_string_equal(shell("diff golden.yaml out/stored-data.yaml").out, "");
    }
    assert_contains(run(1, "bq27500", "flashstream: a.fs").out, "compare");
}

TEST(stored_data_of_format_1_is_read_and_what_cannot_be_imaged_is_said)
{
    const char *kept = SOURCE_DIR "/tests/sim/scenario/dataflash/format-1.yaml";
    assert_contains(shell("bqsim image %s -o -", kept).out,
                    "W: AA 00 01 00\nX: 2\nC: AA 00 25 04\n");
    assert_contains(
        shell("sed 's/^format: 1/format: 3/' %s >new.yaml; bqsim image new.yaml -o -", kept).err,
        "needs a newer bqsim");
    assert_contains(shell("sed '$s/ ..$//' %s >cut.yaml; bqsim image cut.yaml -o -", kept).err,
                    "bytes in hex");
    assert_contains(shell("bqsim image %s -o - --interface hdq", kept).err, "speaks i2c");
    assert_contains(shell("mkdir empty; bqsim image empty -o -").err, "bqsim run -o");
    run(0, "bq27200", "");
    assert_contains(shell("bqsim image out -o -").err, "no data flash");
}

TEST(a_bq27425_takes_the_command_that_its_updates_begin_with)
{
    static const char start[] = "W: AA 00 00 0F\nX: 1000\nW: 16 00 1F 00 00 00 D2 FF\n"
                                "W: 16 64 F0 01\nX: 1\nC: 16 66 00\n";
    play(0, "bq27425-g2a", start, "true");
    assert_contains(play(1, "bq27500", start, "true").out, "not-modelled");
}

/* Two erased rows are 64 words of 0x3FFFFF. Row 2 adds a 1, and the last word takes 0x2AABAB. */
TEST(a_whole_program_sums_by_words)
{
    scratch_file("a.fs", "W: AA 00 00 0F\nW: 16 00 04 00 00 00 83 DE\nW: 16 64 65 01\nC: 16 66 00\n"
                         "W: 16 00 02 02 00 00 01 00\nW: 16 64 05 00\nC: 16 66 00\n"
                         "W: 16 00 05\nW: 16 64 05 00\nC: 16 04 C1 FF FF 0F\n"
                         "W: 16 00 01 00 00 05 54 54 15\nW: 16 64 C3 00\nC: 16 66 00\n"
                         "W: 16 00 05\nW: 16 64 05 00\nC: 16 04 16 54 D5 0F\n"
                         "W: 16 00 01 00 00 20\nW: 16 64 21 00\nC: 16 66 01\n"
                         "W: 16 00 0F\nW: 16 64 0F 00\nX: 4000\nW: AA 00 01 00\nC: AA 00 00 05\n");
    scratch_file("s.yaml", "chip: bq27500\nsteps: [flashstream: a.fs]\n");
    struct command_result result = shell("bqsim run s.yaml");
    assert_contains(result.out, "PASSED");
    assert_contains(result.out, "not-modelled");
}

TEST(a_compare_that_cannot_hold_is_explained)
{
    static const char *const cases[][2] = {
        {"W: AA 00 01 00\nC: AA 00 21 06\n", "made for another device type"},
        {"W: AA 00 02 00\nC: AA 00 05 01\n", "made for another firmware version"},
        {"W: AA 00 13 00\nW: AA 3E 31 00\nW: AA 40 0A 0F 02 05 32\nW: AA 60 AD\n"
         "W: AA 3E 31 00\nC: AA 60 AD\n",
         "line 3 has data at offset 4 of subclass 49"},
        {"W: AA 00 00 0F\nW: 16 00 05\nW: 16 64 05 00\nC: 16 04 01 02 03 04\n",
         "the sum of TI's firmware"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(play(1, "bq27425-g2a", cases[i][0], "true").out, cases[i][1]);
}

TEST_MAIN()
