/*
 * Files of format 1, from a golden bq27542-G1 on a board with an offset of 20 uV, and with
 * Pack Configuration 0x317B (INTPOL, INTSEL, SE_PU and SE_EN), Hibernate I 11 mA, Hibernate V
 * 2610 mV, FS Wait 77 s, LT Flash Cnt 300 and a Static DF Checksum that matched.
 */
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

#define KEPT SOURCE_DIR "/tests/models/chips/impedance_track/format-1/"

static void assert_upgraded(const char *start, const char *steps)
{
    scratch_file(
        "s.yaml",
        text_of(
            "%s\nsteps:\n%s"
            "- expect: [config.PackConfiguration == 0x697F, config.PackConfigurationD == 0x37]\n"
            "- expect: [config.HibernateI == 11, config.HibernateV == 2610, config.FSWait == 77]\n"
            "- expect: [config.LTFlashCnt == 300, config.TermVValidt == 2, config.UpdateStatus == "
            "6]\n"
            "- control: {subcommand: STATIC_DF_CHKSUM, as: sum}\n- expect: sum < 0x8000\n"
            "- discharge: {current: 500 mA, for: 3 s}\n- expect: abs(AverageCurrent + 500) <= 3\n"
            "- expect: [FLAGS.DSG, FLAGS.CHG, abs(StateOfCharge - cell.soc) < 5 %%]\n",
            start, steps));
    struct command_result result = shell("bqsim run --strict s.yaml");
    if (result.status != 0)
        fail_msg("%s%s", result.out, result.err);
}

static void assert_plays(const char *path, const char *bus)
{
    assert_upgraded(text_of("cell: {model: lco-4v35, soc: 60 %%}\nboard: {offset: 20 uV}\n"
                            "chip: {part: bq27542-g1, interface: %s}",
                            bus),
                    text_of("- flashstream: %s\n- wait: 1 s\n", path));
}

TEST(a_saved_state_goes_on)
{
    assert_upgraded("restore: " KEPT "state.json", "");
}

TEST_ON(a_golden_image_plays, "i2c", "hdq")
{
    assert_plays(text_of(KEPT "%s.gm.fs", (const char *)*state), *state);
}

TEST(stored_data_gives_an_image)
{
    assert_int_equal(shell("bqsim image " KEPT "stored-data.yaml -o new.gm.fs").status, 0);
    assert_plays("new.gm.fs", "i2c");
}

TEST(a_copy_of_the_flash_is_taken_in_rom_mode)
{
    assert_plays(KEPT "rows.dffs", "i2c");
}

TEST(an_export_finds_its_parameters_by_name)
{
    const char *path = scratch_file(
        "old.gg.csv", "Configuration,Lifetime Temp Samples,LT Flash Cnt,300,num\n"
                      "Configuration,Power,Hibernate I,11,mA\nConfiguration,Power,FS Wait,77,s\n");
    rig_play(rig_new("chip: {part: bq27542-g1, config: %s}", path),
             "- expect: [config.LTFlashCnt == 300, config.HibernateI == 11, config.FSWait == 77]");
}

TEST(bits_answer_to_their_released_names)
{
    scratch_file("s.yaml",
                 "chip:\n  part: bq27542-g1\n"
                 "  config: {Pack Configuration.CALEN: 1, Pack Configuration.SE_PU: 1}\n"
                 "record: {signals: [PackConfiguration.SE_PU, PackConfig.SE_POL]}\n"
                 "steps:\n- wait: 2 s\n- read: {register: PackConfiguration, as: word}\n"
                 "- expect: [PackConfiguration.CALEN, config.PackConfiguration.CALEN, word.SE_PU]\n"
                 "- expect: [PackConfiguration.SE_PU, config.PackConfiguration.SE_EN]\n"
                 "- expect: [PackConfiguration == 0x297F, config.PackConfigurationD == 0xF7]\n"
                 "- control: ENTER_CAL\n- expect: CONTROL_STATUS.CALMODE\n- control: EXIT_CAL\n"
                 "- configure: {Pack Configuration.CALEN: 0, Pack Configuration.SE_POL: 0}\n"
                 "- expect: [not PackConfiguration.CALEN, not PackConfiguration.SE_POL]\n"
                 "- wait: 20 s\n");
    struct command_result result = shell("bqsim run --strict s.yaml -o out");
    if (result.status != 0)
        fail_msg("%s%s", result.out, result.err);
    assert_contains(shell("sed -n 2p out/samples.csv").out, ",1,1");
    assert_contains(shell("tail -n 1 out/samples.csv").out, ",1,0");
}

TEST_MAIN()
