/* Commands, the memory map's boundaries, GPIO and the EEPROM. */
#include "models/chips/junior/variant.h"
#include "tests/models/chips/junior/lab.h"

TEST_ON(only_the_highest_command_runs_and_only_with_its_key, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    rig_write(rig, "AR", 1234);
    rig_write(rig, "MODE", 0xFF);
    rig_write(rig, "CTRL", 0xA8);
    assert_int_equal(rig_read(rig, "NAC"), 0);
    rig_write(rig, "CTRL", 0xA9);
    assert_int_equal(rig_read(rig, "NAC"), 1234);
    assert_int_equal(rig_read(rig, "CACT"), 1234);
    assert_int_equal(rig_read(rig, "MODE"), 0xC4);
    assert_int_equal(rig_read(rig, "CTRL"), 0);

    command(rig, DONE | PRST | FRST | SHIP);
    assert_int_equal(rig_read(rig, "NAC"), DESIGN);
    assert_int_equal(rig_read(rig, "AR"), 1234);
    assert_true(rig_read(rig, "FLAGS.VDQ"));
    command(rig, PRST | FRST | SHIP);
    assert_int_equal(rig_read(rig, "NAC"), DESIGN);
    assert_int_equal(rig_read(rig, "AR"), 0);
    command(rig, FRST | SHIP);
    assert_int_equal(rig_read(rig, "NAC"), 0);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_partial_reset_keeps_what_a_full_one_forgets, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    learn(rig, 5500);
    int32_t lmd = rig_read(rig, "LMD");
    int32_t nac = rig_read(rig, "NAC");
    command(rig, PRST);
    assert_int_equal(rig_read(rig, "LMD"), lmd);
    assert_int_equal(rig_read(rig, "NAC"), nac);
    assert_int_equal(rig_read(rig, "FLAGS") & 0x13, 0);
    command(rig, FRST);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN);
    assert_true(rig_read(rig, "FLAGS.CI"));
    if (!is_bq26500(rig))
        assert_int_equal(rig_read(rig, "CYCT"), 0);
}

TEST_ON(the_offset_key_runs_no_other_command, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    rig_write(rig, "MODE", GPSTAT | DONE);
    rig_write(rig, "CTRL", 0x56);
    rig_wait_s(rig, 1);
    assert_int_equal(rig_read(rig, "FLAGS") & 0x08, is_bq26500(rig) ? 0 : 0x08);
    rig_wait_s(rig, 10);
    assert_int_equal(rig_read(rig, "NAC"), 0);
}

TEST_ON(gpio_is_an_open_drain_output_or_an_input, JUNIORS)
{
    struct lab lab = usual_lab(state);
    struct rig *rig = settled(lab);
    rig_play(rig, "[{expect: pin.GPIO}, {write: {register: MODE, value: 0x00}}, "
                  "{expect: not pin.GPIO}, {write: {register: MODE, value: 0x40}}, "
                  "{expect: pin.GPIO}]");
    lab.pkcfg |= 0x80;
    rig = settled(lab);
    rig_play(rig, "[{pin: {GPIO: low}}]");
    assert_int_equal(rig_read(rig, "MODE"), 0x84);
    bench_drive_pin(rig->bench, JUNIOR_PIN_GPIO, 3, 3 * NS_PER_S);
    rig_wait_s(rig, is_bq26500(rig) ? 1.85 : 1.45);
    assert_int_equal(rig_read(rig, "MODE"), 0x84);
    rig_wait_s(rig, 0.1);
    assert_int_equal(rig_read(rig, "MODE"), 0xC4);
}

TEST_ON(refused_writes_change_nothing_and_are_reported, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    enum bus_status refusal = is_part(state, "bq27200") ? BUS_DATA_NACK : BUS_OK;
    assert_int_equal(raw_write(rig, 0x13, 0x55).status, refusal);
    assert_int_equal(raw_write(rig, 0x76, 0x55).status, refusal);
    assert_int_equal(raw_write(rig, 0x40, 0x55).status, refusal);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN);
    assert_int_equal(rig_read(rig, "ILMD"), 20);
    assert_int_equal(rig_broken(rig, RULE_ACCESS_READ_ONLY), 2);
    assert_int_equal(rig_broken(rig, RULE_ACCESS_RESERVED), 1);
}

TEST_ON(reserved_addresses_read_as_zero_and_are_reported, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    uint8_t first = is_bq26500(rig) ? 0x14 : 0x2D;
    uint8_t bytes[0x2D];
    rig_read_bytes(rig, 0, bytes, first);
    assert_int_equal(rig_broken(rig, RULE_ACCESS_RESERVED), 0);
    assert_int_equal(rig_read_byte(rig, first), 0);
    assert_int_equal(rig_broken(rig, RULE_ACCESS_RESERVED), 1);
}

TEST_ON(a_word_tears_between_two_reads, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    hold_voltage(rig, 3.834, 10);
    uint8_t low = raw_read(rig, 0x08).byte;
    hold_voltage(rig, 3.861, 3);
    assert_int_equal(raw_read(rig, 0x09).byte << 8 | low, 3834 + 256);
}

TEST_ON(an_incremental_read_latches_the_word, "bq27200")
{
    struct rig *rig = settled(usual_lab(state));
    /* Reads that slide across the update that takes VOLT from 0x0EFA to 0x0F15. */
    unsigned old_words = 0;
    for (int i = 0; i < 20; i++) {
        hold_voltage(rig, 3.834, 0);
        wait_until_s(rig, (30 + 3 * i) * 2.56 + 0.1);
        hold_voltage(rig, 3.861, 2.46 - 30e-6 * i);
        int32_t volt_mv = rig_read(rig, "VOLT");
        assert_true(volt_mv == 3834 || volt_mv == 3861);
        old_words += volt_mv == 3834;
    }
    assert_between(old_words, 1, 19);
}

static struct bus_result transfer(struct rig *rig, struct i2c_message message)
{
    rig_wait_s(rig, 1e-3);
    return rig_i2c(rig, &message, 1);
}

TEST_ON(the_i2c_pointer_and_its_boundaries, "bq27200")
{
    struct rig *rig = settled(usual_lab(state));
    uint8_t bytes[3] = {0x77};
    assert_int_equal(transfer(rig, (struct i2c_message){0x54, false, 1, bytes}).status,
                     BUS_ADDRESS_NACK);
    transfer(rig, (struct i2c_message){0x55, false, 1, bytes});
    transfer(rig, (struct i2c_message){0x55, true, 3, bytes});
    assert_memory_equal(bytes, ((uint8_t[]){119, 150, 10}), 3);
    for (size_t i = 0; i < sizeof bytes; i++)
        transfer(rig, (struct i2c_message){0x55, true, 1, &bytes[i]});
    assert_memory_equal(bytes, ((uint8_t[]){0x40, 8, 0x40}), 3);
    bytes[0] = 0x7F;
    transfer(rig, (struct i2c_message){0x55, false, 1, bytes});
    transfer(rig, (struct i2c_message){0x55, true, 3, bytes});
    assert_memory_equal(bytes, ((uint8_t[]){0x05, 0x00, 0x44}), 3);
    rig_assert_no_rule_broken(rig);

    assert_int_equal(raw_read(rig, 0x80).status, BUS_DATA_NACK);
    struct bus_result result =
        transfer(rig, (struct i2c_message){0x55, false, 3, (uint8_t[]){0x02, 0x34, 0x12}});
    assert_int_equal(result.status, BUS_DATA_NACK);
    assert_int_equal(result.index, 2);
    assert_int_equal(rig_read(rig, "AR"), 0x34);
    assert_int_equal(rig_broken(rig, RULE_I2C_MULTI_BYTE_WRITE), 1);
}

static void pulse(struct rig *rig, double volts, double high_ms, double edge_ms)
{
    unsigned pin = is_bq26500(rig) ? JUNIOR_PIN_GPIO : JUNIOR_PIN_PGM;
    bench_drive_pin(rig->bench, pin, volts, s_to_ns(edge_ms / 1e3));
    rig_wait_s(rig, (edge_ms + high_ms) / 1e3);
    bench_drive_pin(rig->bench, pin, 0, s_to_ns(edge_ms / 1e3));
    rig_wait_s(rig, edge_ms / 1e3);
}

/* Returns whether ILMD took a new value. */
static bool programs(struct rig *rig, double volts, double high_ms, double edge_ms)
{
    int32_t value = rig_read(rig, "ILMD") + 1;
    rig_write(rig, "EE_EN", 0xDD);
    rig_write(rig, "ILMD", value);
    assert_int_equal(rig_read(rig, "ILMD"), value);
    pulse(rig, volts, high_ms, edge_ms);
    rig_write(rig, "EE_EN", 0);
    return rig_read(rig, "ILMD") == value;
}

TEST_ON(a_programmed_byte_outlives_the_power, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    assert_true(programs(rig, 21, 50, 1));
    assert_int_equal(rig_read(rig, "MODE.POR"), is_bq26500(rig));
    assert_int_equal(rig_read(rig, "LMD"), DESIGN);
    hold_voltage(rig, 0, 3600);
    hold_voltage(rig, 3.8, 1);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN + 256);
    rig_play(rig, "[{configure: {EDV1: 3.4 V, DMF: 30 uV}}]");
    assert_int_equal(rig_read(rig, "SEDV1"), 169);
    assert_int_equal(rig_read(rig, "DMFSD"), is_bq26500(rig) ? 0x50 : 0x60);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_weak_pulse_programs_nothing, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    double least_ms = is_bq26500(rig) ? 20 : 10;
    assert_true(programs(rig, 20, least_ms, 1));
    rig_assert_no_rule_broken(rig);
    assert_false(programs(rig, 21, least_ms - 0.2, 1));
    assert_false(programs(rig, 3, 50, 1));
    assert_int_equal(rig_broken(rig, RULE_FLASH_UNCOMMITTED), 2);
    assert_false(programs(rig, 19.9, 50, 1));
    hold_voltage(rig, 2.95, 0);
    assert_false(programs(rig, 21, 50, 1));
    assert_int_equal(rig_broken(rig, RULE_FLASH_LOW_VOLTAGE), 2);
    hold_voltage(rig, 3, 0);
    assert_true(programs(rig, 21, 50, 1));
}

TEST_ON(a_harsh_pulse_is_reported, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    assert_true(programs(rig, 22, 100, 1.5));
    assert_true(programs(rig, 21, 50, 0.5));
    rig_assert_no_rule_broken(rig);
    assert_true(programs(rig, 22.1, 50, 1));
    assert_true(programs(rig, 21, 101, 1));
    soak(rig, 36);
    assert_true(programs(rig, 21, 50, 1));
    assert_int_equal(rig_broken(rig, RULE_ANALOG_OUT_OF_RANGE), 3);
    soak(rig, 25);
    assert_true(programs(rig, 21, 50, 0.4));
    assert_true(programs(rig, 21, 50, 1.6));
    assert_int_equal(rig_broken(rig, RULE_ANALOG_OUT_OF_RANGE), is_bq26500(rig) ? 3 : 7);
}

TEST_ON(the_eleventh_programming_is_wear, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    for (int i = 0; i < 10; i++)
        assert_true(programs(rig, 21, 50, 1));
    rig_assert_no_rule_broken(rig);
    programs(rig, 21, 50, 1);
    assert_contains(rig_message(rig, RULE_FLASH_WEAR), "programmed 11 times");
}

TEST_ON(the_tables_are_whole_and_in_order, JUNIORS)
{
    const struct part *part = just_powered(usual_lab(state))->bench->chip->part;
    for (size_t i = 1; i < part->register_count; i++)
        assert_true(part->registers[i].address >=
                    part->registers[i - 1].address + value_type_size(part->registers[i - 1].type));
    for (size_t i = 0; i < part->parameter_count; i++)
        assert_between(part->parameters[i].offset, 0x76, 0x7F);
}

TEST_MAIN()
