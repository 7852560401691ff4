/*
 * Real silicon: Omar Mekkawy's captures of a bq27500, and a bq27542-G1's blocks from TI's forum.
 * docs/chips/bq27500-captures.md gives the sources and the reasons for the tolerances.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/chips/command_layer/commands.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

enum { LONGEST_LINE = 256, LAST_WORD = 0x3A };

struct packet {
    double at_s;
    uint8_t sent[IT_BLOCK_SIZE + 1], answer[IT_BLOCK_SIZE];
    size_t sent_count, answer_count;
};

/* By address. Every other register must be exact. */
static const int tolerance[LAST_WORD + 1] = {
    [0x06] = 2,  /* Temperature */
    [0x08] = 2,  /* Voltage */
    [0x14] = 1,  /* AverageCurrent */
    [0x1E] = 2,  /* MaxLoadCurrent */
    [0x22] = 40, /* AvailableEnergy */
    [0x24] = 5,  /* AveragePower */
};

/* The example scenario sets the unit up, and checks the published register values on its way. */
static struct rig *real_unit(void)
{
    const char *text = file_text(SOURCE_DIR "/scenarios/bq27500-real-unit.yaml");
    const char *steps = strstr(text, "\nsteps:\n");
    assert_non_null(steps);
    struct rig *rig = rig_new("%.*s", (int)(steps - text), text);
    rig_play(rig, "%s", steps + strlen("\nsteps:\n"));
    return rig;
}

/* "0.047097 145 S AA+ 60+ Sr AB+ 91- P". The real part acknowledged all that it was sent. */
static struct packet parse_packet(char *line)
{
    struct packet packet = {.at_s = strtod(line, NULL)};
    char *rest = strstr(line, " S AA+ ");
    assert_non_null(rest);
    rest += strlen(" S AA+ ");
    bool reading = false;
    for (; *rest != 'P'; rest += strlen("00+ ")) {
        if (strncmp(rest, "Sr AB+", strlen("Sr AB+")) == 0) {
            reading = true;
            rest += strlen("Sr ");
            continue;
        }
        uint8_t byte = (uint8_t)strtoul(rest, NULL, 16);
        assert_true(reading || rest[2] == '+');
        assert_true(packet.sent_count < sizeof packet.sent &&
                    packet.answer_count < sizeof packet.answer);
        *(reading ? &packet.answer[packet.answer_count++] : &packet.sent[packet.sent_count++]) =
            byte;
    }
    return packet;
}

/* TI's software reads a word's bytes one at a time, the low one first. */
static void compare(const struct packet *real, const uint8_t *model, int *low_difference)
{
    unsigned address = real->sent[0];
    if (address > LAST_WORD + 1) {
        for (size_t i = 0; i < real->answer_count; i++)
            if (model[i] != real->answer[i])
                fail_msg("at %.3f s, 0x%02zX gave 0x%02X, not 0x%02X", real->at_s, address + i,
                         model[i], real->answer[i]);
    } else if (address % 2 == 0) {
        *low_difference = model[0] - real->answer[0];
    } else {
        int difference = 256 * (model[0] - real->answer[0]) + *low_difference;
        if (abs(difference) > tolerance[address - 1])
            fail_msg("at %.3f s, 0x%02X is off by %d", real->at_s, address - 1, difference);
    }
}

/* Returns the number of transactions. Each must end before the capture's next one begins. */
static unsigned play_capture(struct rig *rig, const char *name)
{
    const char *text = file_text(data_path(text_of("bq27500-captures/%s.i2c.txt", name)));
    double start_s = rig_now_s(rig) + 0.015;
    unsigned count = 0;
    int low_difference = 0;
    for (const char *end = strchr(text, '\n'); end && end[1]; end = strchr(end + 1, '\n')) {
        char line[LONGEST_LINE];
        snprintf(line, sizeof line, "%.*s", (int)strcspn(end + 1, "\n"), end + 1);
        struct packet real = parse_packet(line);
        assert_true(start_s + real.at_s > rig_now_s(rig));
        rig_wait_s(rig, start_s + real.at_s - rig_now_s(rig));
        uint8_t answer[IT_BLOCK_SIZE] = {0};
        struct i2c_message messages[] = {{GAUGE_I2C_ADDRESS, false, real.sent_count, real.sent},
                                         {GAUGE_I2C_ADDRESS, true, real.answer_count, answer}};
        assert_int_equal(rig_i2c(rig, messages, real.answer_count ? 2 : 1).status, BUS_OK);
        if (real.answer_count)
            compare(&real, answer, &low_difference);
        count++;
    }
    return count;
}

TEST(the_three_captures_get_the_real_units_answers)
{
    struct rig *rig = real_unit();
    /* A milliampere-hour takes 26 s, and the real count moved on between the first two polls. */
    rig_wait_s(rig, 22);
    unsigned count = play_capture(rig, "read-registers");
    count += play_capture(rig, "read-dataflash");
    count += play_capture(rig, "write-cc-threshold");
    assert_int_equal(count, 883);
    rig_play(rig, "[expect: config.CCThreshold == 500 mAh]");
    rig_assert_no_rule_broken(rig);
}

TEST(the_count_and_its_times_move_on_as_the_real_ones_did)
{
    struct rig *rig = real_unit();
    rig_play(rig, "[wait: {until: RM == 985}]");
    assert_int_equal(rig_read(rig, "TTF"), 8);
    assert_int_equal(rig_read(rig, "STTE"), 6567);
    assert_int_equal(rig_read(rig, "SOC"), 99);
    assert_int_equal(rig_read(rig, "AP"),
                     (rig_read(rig, "VOLT") * rig_read(rig, "AI") + 500) / 1000);
    rig_assert_no_rule_broken(rig);
}

static void write_slowly(struct rig *rig, uint8_t address, uint8_t byte)
{
    rig_write_byte(rig, address, byte);
    rig_wait_s(rig, 0.015);
}

static void select_subclass(struct rig *rig, uint8_t subclass)
{
    write_slowly(rig, IT_BLOCK_CONTROL, 0);
    write_slowly(rig, IT_CLASS, subclass);
    write_slowly(rig, IT_BLOCK, 0);
}

TEST(a_subcommand_may_come_in_two_writes)
{
    struct rig *rig = real_unit();
    write_slowly(rig, IT_CONTROL, 0x07);
    write_slowly(rig, IT_CONTROL + 1, 0x00);
    assert_int_equal(rig_read_byte(rig, IT_CONTROL), 0x00);
    write_slowly(rig, IT_CONTROL, 0x00);
    write_slowly(rig, IT_CONTROL + 1, 0x00);
    assert_int_equal(rig_read_byte(rig, IT_CONTROL), 0x04);
    rig_assert_no_rule_broken(rig);
}

TEST(a_partial_edit_is_closed_by_the_whole_blocks_checksum)
{
    struct rig *rig = real_unit();
    select_subclass(rig, 48);
    assert_int_equal(rig_read_byte(rig, IT_BLOCK_CHECKSUM), 0x91);
    write_slowly(rig, 0x47, 0x01);
    write_slowly(rig, 0x48, 0xF4);
    write_slowly(rig, IT_BLOCK_CHECKSUM, 0x23);
    rig_play(rig, "[wait: 270 ms, expect: config.CCThreshold == 500 mAh]");
    rig_assert_no_rule_broken(rig);
}

TEST(a_bq27542_holds_a_real_ones_blocks)
{
    static const uint8_t thresholds[IT_BLOCK_SIZE] = {0x00, 0x3C, 0x00, 0x4B, 0x00, 0x28,
                                                      0x00, 0x3C, 0x3C, 0x01, 0x01, 0x90};
    static const uint8_t data[IT_BLOCK_SIZE] = {0x0E, 0xD8, 0x00, 0x31, 0x00, 0x00, 0x00, 0x01,
                                                0x00, 0x05, 0x03, 0x84, 0x03, 0xE8, 0x0E, 0xD8,
                                                0xFE, 0x70, 0x50, 0x00, 0x0A, 0x7F, 0x07, 0x01};
    struct rig *rig = rig_new("cell: lco-4v35\nchip: {part: bq27542-g1, config: {Cycle Count: 5}}");
    uint8_t block[IT_BLOCK_SIZE];
    select_subclass(rig, 81);
    rig_read_bytes(rig, IT_BLOCK_DATA, block, sizeof block);
    assert_memory_equal(block, thresholds, sizeof block);

    /* That host began a byte late, and ran on into the checksum. */
    select_subclass(rig, 48);
    assert_int_equal(rig_read_byte(rig, IT_BLOCK_DATA), data[0]);
    rig_read_bytes(rig, IT_BLOCK_DATA + 1, block, sizeof block);
    assert_memory_equal(block, data + 1, sizeof block - 1);
    assert_int_equal(block[sizeof block - 1], 0x3B);
    rig_assert_no_rule_broken(rig);
}

TEST(floats_are_stored_in_tis_form)
{
    static const struct {
        const char *value;
        uint8_t bytes[4];
    } rows[] = {
        {"1", {0x81, 0x00, 0x00, 0x00}},        {"-1", {0x81, 0x80, 0x00, 0x00}},
        {"0.5", {0x80, 0x00, 0x00, 0x00}},      {"0.47095", {0x7F, 0x71, 0x20, 0x5B}},
        {"559500", {0x94, 0x08, 0x98, 0xC0}},   {"559538.8", {0x94, 0x08, 0x9B, 0x2C}},
        {"0.9536", {0x80, 0x74, 0x1F, 0x21}},   {"1119000", {0x95, 0x08, 0x98, 0xC0}},
        {"0.000393", {0x75, 0x4E, 0x0B, 0x91}}, {"0", {0}},
    };
    struct rig *rig = rig_new("cell: lco-1100\nchip: bq27500");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *value = rows[i].value;
        rig_play(rig,
                 "- configure: {CC Delta: %s}\n"
                 "- expect: abs(config.CCDelta - (%s)) <= abs(%s) / 8388608",
                 value, value, value);
        uint8_t bytes[4];
        select_subclass(rig, 104);
        rig_read_bytes(rig, IT_BLOCK_DATA + 4, bytes, sizeof bytes);
        assert_memory_equal(bytes, rows[i].bytes, sizeof bytes);
    }
}

TEST_MAIN()
