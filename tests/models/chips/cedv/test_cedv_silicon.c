/* Real bq27220s. docs/chips/bq27220-notes.md gives the sources, and explains each difference. */
#include <stdlib.h>

#include "tests/models/chips/cedv/lab.h"

static const char *data(const char *name)
{
    return file_text(data_path(text_of("gauges/bq27220/%s", name)));
}

static size_t read_hex(const char *text, uint8_t *bytes)
{
    size_t count = 0;
    for (char *end; *text != '\n' && *text; text = end + strspn(end, " \r")) {
        bytes[count++] = (uint8_t)strtoul(text, &end, 16);
        assert_ptr_not_equal(end, text);
    }
    return count;
}

TEST(factory_checksums_are_those_of_real_parts)
{
    static const uint16_t sums[][2] = {{0x929F, 0xA1}, {0x927F, 0xB5}, {0x92A3, 0xA9}};
    struct rig *rig = lab(3.8, "");
    for (size_t i = 0; i < COUNT_OF(sums); i++) {
        rig_write(rig, "MAC", sums[i][0]);
        assert_int_equal(rig_read(rig, "MACDataSum"), sums[i][1]);
        assert_int_equal(rig_read(rig, "MACDataLen"), 0x24);
    }
}

TEST(reading_the_length_moves_the_window_on)
{
    uint8_t real[32], bytes[32];
    assert_int_equal(read_hex(strstr(data("e2e-585243-block.txt"), "0x40:\n") + 6, real), 32);
    struct rig *rig = lab(3.8, "");
    rig_write(rig, "MAC", 0x927F);
    rig_read_bytes(rig, 0x60, bytes, 2);
    rig_read_bytes(rig, 0x40, bytes, sizeof bytes);
    assert_memory_equal(bytes, real, sizeof real);
}

TEST(the_trace_of_the_manuals_example_replays)
{
    const char *line = strstr(data("e2e-629869-trace.txt"), "\n0.");
    struct rig *rig = lab(3.8, "");
    int packets = 0;
    for (char *end; line && line[1]; line = strchr(line + 1, '\n'), packets++) {
        uint8_t bytes[4];
        rig_wait_s(rig, fmax(2.5 + strtod(line, &end) - rig_now_s(rig), 0));
        size_t count = read_hex(end + 3, bytes);
        if (end[1] == 'W')
            assert_true(raw_write(rig, 70, bytes, count));
        else
            assert_int_equal(raw_read(rig, bytes[0], 1), bytes[1]);
    }
    assert_int_equal(packets, 17);
    assert_int_equal(rig_read(rig, "DesignCapacity"), 3000);
    assert_contains(rig_message(rig, RULE_FLASH_BAD_CHECKSUM), "the manual's own example");
}

TEST(a_real_flashstream_plays_to_its_end)
{
    struct rig *rig = lab(3.8, "");
    rig_play(rig, "[control: ENTER_CFG_UPDATE, flashstream: '%s', control: EXIT_CFG_UPDATE_REINIT]",
             data_path("gauges/bq27220/3300mah.gm.fs"));
    assert_int_equal(rig_read(rig, "FCC"), 3300);
    rig_assert_no_rule_broken(rig);
}

/* Its past is unknown. This one fits: a discharge with a short charge in it, and a load that fell.
 */
TEST(a_dump_of_every_register_matches)
{
    static const int tolerance[0x80] = {
        [0x1A] = 3,  [0x1C] = 3600, /* the standby current was learned earlier */
        [0x22] = 25, [0x7A] = 2,    [0x7C] = 2, [0x7E] = 2, [0x78] = 0xFF00 /* AnalogCount() */};
    const char *dump = data("xteink-x3-register-dump.txt");
    uint8_t real[0x80], bytes[0x80];
    for (unsigned at = 0; at < sizeof real; at += 16)
        assert_int_equal(read_hex(strstr(dump, text_of("\n%02X: ", at)) + 5, real + at), 16);
    struct rig *rig = lab(4.17, "");
    soak(rig, 26, 0);
    hold_voltage(rig, 3.734, 0);
    pass_charge(rig, -300), pass_charge(rig, 20);
    rig_write(rig, "AtRate", 0x3A00);
    rig_write(rig, "MAC", 0x92A3);
    hold_current(rig, -200, 0);
    rig_play(rig, "[wait: {until: RemainingCapacity == 2558 mAh, timeout: 3 h}]");
    hold_current(rig, -28, 0);
    rig_play(rig, "[wait: {until: AverageCurrent >= -41 mA, timeout: 5 min}]");
    rig_read_bytes(rig, 0x00, bytes, sizeof bytes);
    for (unsigned at = 0; at < sizeof real; at += 2) {
        int got = bytes[at + 1] << 8 | bytes[at], wanted = real[at + 1] << 8 | real[at];
        if (abs(got - wanted) > tolerance[at])
            fail_msg("0x%02X reads 0x%04X, and 0x%04X on silicon", at, got, wanted);
    }
}

TEST_MAIN()
