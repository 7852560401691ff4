/* How a bench counts and words the firmware's decisions. */
#include "tests/support/decided.h"

static struct rig *new_rig(void)
{
    return rig_new("chip: {part: bq27200}");
}

TEST(a_message_takes_its_values_and_names_in_order)
{
    struct rig *rig = new_rig();
    DECIDE(&rig->bench->chip->notices, 5, QMAX_TOO_LITTLE_CHARGE, EVIDENCE_ASSUMED,
           "{ah} in {s} is {pct} of {name}; see {name}", .values = {0.55, 5400, 33.333},
           .names = {"Design Capacity", "Qmax"});
    rig_assert_decided(rig, QMAX_TOO_LITTLE_CHARGE,
                       "550 mAh in 1 h 30 min is 33.3 % of Design Capacity; see Qmax");
}

TEST(repeats_are_counted_and_the_largest_is_shown)
{
    struct rig *rig = new_rig();
    const double to_pct[] = {45, 10, 30};
    for (int i = 0; i < 3; i++)
        DECIDE_JUMP(&rig->bench->chip->notices, i, JUMP_OCV, EVIDENCE_DOCUMENTED, 50, to_pct[i],
                    "at {v}", 3.5);
    const struct decisions *decisions = &rig->bench->decisions;
    assert_int_equal(decisions_count(decisions, TOPIC_JUMP, DECISION_DONE), 3);
    assert_int_equal(decisions_count(decisions, TOPIC_JUMP, DECISION_REFUSED), 0);
    assert_int_equal(decisions->by_reason[JUMP_OCV].shown.time_ns, 1);
    rig_assert_decided(rig, JUMP_OCV, "jumped from 50 % to 30 %: at 3.5 V");
}

TEST(a_jump_is_over_three_points_more_than_was_counted)
{
    assert_false(charge_jumped(50, 45, -2));
    assert_true(charge_jumped(50, 44.9, -2));
    assert_false(charge_jumped(50, 53, 0));
    assert_true(charge_jumped(50, 53.1, 0));
}

TEST_MAIN()
