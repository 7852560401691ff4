/*
 * What the first release stored, with a chemistry table of layout 1. It wrote the files from a
 * golden, ideal bq27500 on nca-18650 with a Terminate Voltage of 3.3 V: the stored data and the
 * image at the start, and the state after an hour at C/5.
 */
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

#define FILES SOURCE_DIR "/tests/models/chips/impedance_track/gauging/format-1/"

TEST(a_saved_discharge_goes_on_and_is_learned_from)
{
    assert_outcome_passed(session_outcome(
        run_text("restore: " FILES "state.json\n"
                 "steps:\n"
                 "- expect: RM == 1954 mAh and FCC == 2534 mAh\n"
                 "- discharge: {current: C/5, for: 1 h}\n"
                 "- let: {promised: RM, from: cell.passed}\n"
                 "- discharge: {current: C/5, until: 3.3 V}\n"
                 "- expect: abs(from - cell.passed - promised) < 30 mAh\n"
                 "- expect: decisions.ra.done >= 5 and decisions.ra.refused == 0")));
}

/* Without the drop from diffusion, which its Ra leaves out, FCC would be over 2 % higher. */
static void play_image(const char *path)
{
    assert_outcome_passed(
        session_outcome(run_text("cell: {model: supply, voltage: 4.17 V}\n"
                                 "chip: {part: bq27500, tolerance: ideal, chemistry: lco-1100}\n"
                                 "steps:\n"
                                 "- rest: 5 s\n"
                                 "- flashstream: %s\n"
                                 "- rest: 5 s\n"
                                 "- expect: abs(FCC - 2534 mAh) < 45 mAh",
                                 path)));
}

TEST(a_golden_image_predicts_as_it_did)
{
    play_image(FILES "golden.gm.fs");
}

TEST(stored_data_makes_such_an_image)
{
    assert_int_equal(shell("bqsim image " FILES " -o made.gm.fs").status, 0);
    play_image(scratch_path("made.gm.fs"));
}

TEST_MAIN()
