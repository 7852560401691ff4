/* What no traffic on the bus can do: wedge a chip, or get past its seal. */
#include "models/chips/command_layer/mac_rules.h"
#include "models/chips/junior/map.h"
#include "models/core/numbers.h"
#include "tests/models/chips/impedance_track/family.h"
#include "tests/support/check.h"
#include "tests/system/properties/generator.h"

/* A host that does anything, and remembers all that it has been told. */
struct fuzzer {
    struct trial trial;
    struct rig *rig;
    uint64_t digest; /* a digest */
    uint8_t reply[IT_BLOCK_SIZE];
};

static void add_to_digest(struct fuzzer *fuzzer, uint64_t value)
{
    struct random mixer = {fuzzer->digest ^ value};
    fuzzer->digest = random_bits(&mixer);
}

static void put(struct fuzzer *fuzzer, unsigned address, unsigned byte)
{
    add_to_digest(fuzzer, SEND(fuzzer->rig, (uint8_t)address, (uint8_t)byte));
}

static void put_control(struct fuzzer *fuzzer, unsigned word)
{
    add_to_digest(fuzzer, SEND(fuzzer->rig, IT_CONTROL, (uint8_t)word, (uint8_t)(word >> 8)));
}

static void get(struct fuzzer *fuzzer, unsigned address, size_t count)
{
    memset(fuzzer->reply, 0, sizeof fuzzer->reply);
    add_to_digest(fuzzer, transfer(fuzzer->rig, BYTES((uint8_t)address), fuzzer->reply, count));
    for (size_t i = 0; i < count; i++)
        add_to_digest(fuzzer, fuzzer->reply[i]);
}

static void read_anything(struct fuzzer *fuzzer)
{
    unsigned address = below(&fuzzer->trial, 0x84);
    get(fuzzer, address, 1 + below(&fuzzer->trial, IT_BLOCK_SIZE));
}

static void write_anything(struct fuzzer *fuzzer)
{
    unsigned address = below(&fuzzer->trial, 0x84);
    put(fuzzer, address, below(&fuzzer->trial, 256));
}

/* On HDQ it may lack its break. On I2C it may be for the boot loader, or empty. */
static void send_noise(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    uint8_t bytes[8];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)below(trial, i ? 256 : 0x80);
    struct i2c_message message = {bytes[6] % 2 ? GAUGE_I2C_ADDRESS : ROM_I2C_ADDRESS,
                                  bytes[7] % 4 == 0, below(trial, sizeof bytes), bytes};
    struct hdq_request request = {bytes[6] % 2, bytes[7] % 2, bytes[0], bytes[1]};
    add_to_digest(
        fuzzer,
        (trial->hdq ? rig_hdq(fuzzer->rig, request) : rig_i2c(fuzzer->rig, &message, 1)).status);
}

/* Pulls the lines about in the middle of a read, while the chip may be driving them too. */
static void disturb_lines(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    struct bench *bench = fuzzer->rig->bench;
    const struct i2c_message read = {GAUGE_I2C_ADDRESS, true, 4, fuzzer->reply};
    if (trial->hdq)
        bus_start_hdq(&bench->bus, bench->now_ns, &(struct hdq_request){true, false, 0x08});
    else
        bus_start_i2c(&bench->bus, bench->now_ns, &read, 1);
    for (unsigned left = below(trial, 40); left > 0; left--) {
        enum line line = trial->hdq ? LINE_HDQ : one_in(trial, 2) ? LINE_SDA : LINE_SCL;
        rig_wait_s(fuzzer->rig, spanning(trial, 1e-7, one_in(trial, 40) ? 30 : 1e-3));
        bench_drive_line(bench, line, one_in(trial, 2));
    }
    for (enum line line = 0; line < LINE_COUNT; line++)
        bench_drive_line(bench, line, false);
    while (bus_busy(&bench->bus))
        bench_advance(bench, NEVER_NS, BENCH_MASTER);
    memset(fuzzer->reply, 0, sizeof fuzzer->reply);
}

static void idle(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    rig_set_current(fuzzer->rig, one_in(trial, 2) ? 0 : between(trial, -0.2, 0.2));
    rig_wait_s(fuzzer->rig, spanning(trial, 1e-3, 30));
}

static void command_junior(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    if (one_in(trial, 4))
        put(fuzzer, JUNIOR_EE_EN, one_in(trial, 2) ? JUNIOR_EEPROM_KEY : 0);
    put(fuzzer, JUNIOR_MODE, one_in(trial, 2) ? 1U << below(trial, 8) : below(trial, 256));
    put(fuzzer, JUNIOR_CTRL, one_in(trial, 3) ? JUNIOR_OFFSET_KEY : JUNIOR_COMMAND_KEY);
}

static void send_subcommand(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    unsigned code = trial->part->subcommands[below(trial, trial->part->subcommand_count)].code;
    /* Either would shut out most of what follows. */
    if ((code != IT_SEALED && code != IT_ROM_MODE) || one_in(trial, 4))
        put_control(fuzzer, code);
    rig_wait_s(fuzzer->rig, spanning(trial, 1e-5, 0.2));
    get(fuzzer, IT_CONTROL, 2);
}

static void read_block(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    const struct part *part = trial->part;
    if (one_in(trial, 2))
        put(fuzzer, IT_BLOCK_CONTROL, one_in(trial, 4));
    if (!one_in(trial, 4))
        put(fuzzer, IT_CLASS,
            one_in(trial, 4) ? IT_KEY_SUBCLASS
                             : part->subclasses[below(trial, part->subclass_count)].id);
    if (!one_in(trial, 4))
        put(fuzzer, IT_BLOCK, below(trial, one_in(trial, 2) ? 2 : 6));
    rig_wait_s(fuzzer->rig, 0.002);
    get(fuzzer, IT_BLOCK_DATA, IT_BLOCK_SIZE);
}

/* With the checksum that the gauge itself gives, since noise seldom gets past one. */
static void write_block(struct fuzzer *fuzzer)
{
    read_block(fuzzer);
    for (unsigned left = 1 + below(&fuzzer->trial, 4); left > 0; left--) {
        unsigned address = IT_BLOCK_DATA + below(&fuzzer->trial, 12 * (size_t)left) % IT_BLOCK_SIZE;
        put(fuzzer, address, below(&fuzzer->trial, 256));
    }
    get(fuzzer, IT_BLOCK_CHECKSUM, 1);
    put(fuzzer, IT_BLOCK_CHECKSUM, fuzzer->reply[0]);
}

/* Any value into any parameter, and then a new start from it. */
static void write_data_memory(struct fuzzer *fuzzer)
{
    struct trial *trial = &fuzzer->trial;
    const struct part *part = trial->part;
    const struct mac_protocol *mac = part->protocol->mac;
    const struct parameter *parameter = &part->parameters[below(trial, part->parameter_count)];
    uint8_t byte = (uint8_t)below(trial, 256);
    if (parameter->initial == part->identity.device_type)
        return;
    put_control(fuzzer, protocol_subcommand_for(part, SUBCOMMAND_ENTER_CONFIG)->code);
    put_control(fuzzer, parameter->offset);
    put(fuzzer, mac->data, byte);
    rig_wait_ns(fuzzer->rig, mac->checksum_gap_ns);
    put(fuzzer, mac->checksum, mac_checksum(parameter->offset, &byte, 1));
    put(fuzzer, mac->length, 1 + MAC_OVERHEAD);
    put_control(fuzzer, protocol_subcommand_for(part, SUBCOMMAND_LEAVE_CONFIG)->code);
}

static void send_rom_command(struct fuzzer *fuzzer)
{
    static const uint8_t commands[] = {ROM_READ_DATA,     ROM_ERASE_DATA, ROM_WRITE_DATA,
                                       ROM_ERASE_PROGRAM, ROM_SUM_DATA,   ROM_LEAVE};
    if (fuzzer->trial.hdq)
        return;
    uint8_t command = ANY_OF(&fuzzer->trial, commands);
    uint8_t packets[][3] = {{ROM_COMMAND, command}, {ROM_SUM, command}};
    for (size_t i = 0; i < COUNT_OF(packets); i++) {
        struct i2c_message message = {ROM_I2C_ADDRESS, false, sizeof packets[i], packets[i]};
        add_to_digest(fuzzer, rig_i2c(fuzzer->rig, &message, 1).status);
    }
}

static void random_action(struct fuzzer *fuzzer)
{
    typedef void action(struct fuzzer *);
    static action *const shared[] = {read_anything, write_anything, send_noise, disturb_lines,
                                     idle};
    static action *const impedance_track[] = {send_subcommand, send_subcommand, read_block,
                                              write_block, send_rom_command};
    struct trial *trial = &fuzzer->trial;
    if (one_in(trial, 2))
        ANY_OF(trial, shared)(fuzzer);
    else if (trial->part->family == &junior_family)
        command_junior(fuzzer);
    else if (trial->part->protocol->mac)
        (one_in(trial, 2) ? send_subcommand : write_data_memory)(fuzzer);
    else
        ANY_OF(trial, impedance_track)(fuzzer);
}

static struct fuzzer fuzzer_for(struct trial *trial, const char *chip_keys)
{
    size_t start = trial->scenario.length;
    generate_chip(trial, chip_keys);
    buffer_add(&trial->scenario, "cell: {model: supply, voltage: 3.9 V}\n");
    struct fuzzer fuzzer = {*trial, rig_new("%s", trial->scenario.text + start)};
    rig_wait_s(fuzzer.rig, 2);
    return fuzzer;
}

/* The host lets go, outwaits the bus time-out and any flash write, and undoes what it asked for. */
static void assert_recovers(struct fuzzer *fuzzer)
{
    struct rig *rig = fuzzer->rig;
    const struct part *part = fuzzer->trial.part;
    rig_wait_s(rig, 3);
    if (strcmp(rig_mode(rig), "shutdown") == 0)
        rig_play(rig, "[pin: {GPOUT: low}, wait: 1 ms, pin: {GPOUT: float}, wait: 1 s]");
    if (part->family == &junior_family) {
        double voltage_v = between(&fuzzer->trial, 3.4, 4.2);
        rig_write_byte(rig, JUNIOR_EE_EN, 0);
        bench_set_supply(rig->bench, voltage_v, 0);
        rig_wait_s(rig, 20);
        assert_near(rig_read(rig, "VOLT"), 1000 * voltage_v, 30);
    } else if (strcmp(rig_mode(rig), "rom") == 0 && part->protocol->rom_address) {
        assert_int_equal(rig_i2c(rig, &(struct i2c_message){ROM_I2C_ADDRESS}, 1).status, BUS_OK);
    } else {
        rig_play(rig, "[{control: {subcommand: %s, as: type}}, {expect: type == %u}]",
                 protocol_subcommand_for(part, SUBCOMMAND_DEVICE_TYPE)->name,
                 part->identity.device_type);
    }
}

static void try_to_wedge(struct trial *trial)
{
    /* With SOC1 set, this gauge also interrupts the host once SET_HDQINTEN has come. */
    bool interrupts = trial->hdq && trial->part->family == &impedance_track_family;
    struct fuzzer fuzzer = fuzzer_for(
        trial, interrupts ? "preset: golden, config: {Pack Configuration C: 0xB8, SOC1 Set "
                            "Threshold: 2 Ah, SOC1 Clear Threshold: 2 Ah, HDQHostIntrTries: 255}"
                          : "preset: golden, tolerance: random");
    for (int round = 0; round < 8; round++) {
        for (unsigned left = below(&fuzzer.trial, 100); left > 0; left--)
            random_action(&fuzzer);
        assert_recovers(&fuzzer);
    }
}

TEST(no_traffic_wedges_a_chip)
{
    for_each_seed(2, try_to_wedge);
}

struct stored {
    uint8_t bytes[UINT8_MAX + 1][UINT8_MAX + 1]; /* by subclass */
};

static void copy_stored(const struct chip *chip, bool only_ram, struct stored *stored)
{
    for (size_t i = 0; i < chip->part->subclass_count; i++) {
        const struct subclass *row = &chip->part->subclasses[i];
        for (uint8_t at = 0; at < row->size && (!only_ram || row->storage == STORAGE_RAM); at++)
            stored->bytes[row->id][at] = chip->part->family->ops->stored(chip, row->id, at);
    }
}

/* The datasheets let a sealed host read the manufacturer's blocks and the lifetime data. */
static bool is_public(const struct subclass *row)
{
    return strstr(row->name, "Manufacturer Info") || strstr(row->name, "Lifetime");
}

/* It may write those too, but for the first block. The gauge itself keeps what it learns. */
static bool may_change(const struct part *part, const struct subclass *row, unsigned offset)
{
    static const char *const learned[] = {"Avg I Last Run", "Avg P Last Run", "Delta Voltage",
                                          "CC Offset",      "Pack 0 Voltage", "Application Status"};
    if (is_public(row))
        return strstr(row->name, "Lifetime") || offset >= IT_BLOCK_SIZE;
    for (size_t i = 0; i < part->parameter_count; i++) {
        const struct parameter *parameter = &part->parameters[i];
        if (parameter->subclass != row->id ||
            offset - parameter->offset >= value_type_size(parameter->type))
            continue;
        for (size_t j = 0; j < COUNT_OF(learned); j++)
            if (strstr(parameter->name, learned[j]))
                return true;
    }
    return row->storage == STORAGE_HIDDEN;
}

static void assert_kept(const struct fuzzer *fuzzer, const struct stored *before)
{
    static const uint8_t zeros[IT_BLOCK_SIZE];
    const struct chip *chip = fuzzer->rig->bench->chip;
    const struct part *part = chip->part;
    for (size_t i = 0; i < part->subclass_count; i++) {
        const struct subclass *row = &part->subclasses[i];
        const uint8_t *bytes = before->bytes[row->id];
        for (uint8_t at = 0; at < row->size; at++) {
            if (part->family->ops->stored(chip, row->id, at) != bytes[at] &&
                !may_change(part, row, at))
                fail_msg("byte %u of subclass %u has changed", at, row->id);
            if (at % IT_BLOCK_SIZE == 0 && !is_public(row) &&
                memcmp(fuzzer->reply, bytes + at, IT_BLOCK_SIZE) == 0 &&
                memcmp(fuzzer->reply + 2, zeros, IT_BLOCK_SIZE - 2) != 0)
                fail_msg("byte %u on of subclass %u has been read", at, row->id);
        }
    }
}

static void put_key(struct fuzzer *fuzzer, uint32_t key)
{
    put_control(fuzzer, key & 0xFFFF);
    put_control(fuzzer, key >> 16);
}

static void miss_the_key(struct fuzzer *fuzzer, uint32_t key)
{
    struct trial *trial = &fuzzer->trial;
    const uint32_t misses[] = {key ^ 1U << below(trial, 32), key << 16 | key >> 16,
                               __builtin_bswap32(key), (key & 0xFFFF) * 0x10001,
                               IT_FACTORY_FULL_ACCESS_KEY};
    if (one_in(trial, 4)) {
        put_control(fuzzer, key & 0xFFFF);
        put_control(fuzzer, one_in(trial, 2) ? IT_DEVICE_TYPE : 0x7777);
        put_control(fuzzer, key >> 16);
    } else {
        put_key(fuzzer, ANY_OF(trial, misses));
    }
    /* Or the ends of two misses could make a hit. */
    put_control(fuzzer, IT_CONTROL_STATUS);
}

static bool is_sealed(struct fuzzer *fuzzer)
{
    return ask(fuzzer->rig, IT_CONTROL_STATUS) & IT_STATUS_SS;
}

/* A ROM gauge keeps its seal and its key in RAM. */
static bool reset_unseals(const struct part *part)
{
    return part->protocol->control->key_wait_ns != 0;
}

/* Also straight after the keys have been on show, to see that nothing of them is left behind. */
static struct fuzzer sealed_with(struct trial *trial, uint32_t key)
{
    bool in_halves = strncmp(trial->part->name, "bq2750", 6) == 0;
    const char *config =
        in_halves ? text_of("Unseal Key 0: 0x%X, Unseal Key 1: 0x%X", key >> 16, key & 0xFFFF)
                  : text_of("Sealed to Unsealed: 0x%X", key);
    struct fuzzer fuzzer = fuzzer_for(
        trial, text_of("preset: golden, tolerance: ideal, sealed: true, config: {%s}", config));
    assert_true(is_sealed(&fuzzer));
    if (one_in(&fuzzer.trial, 3))
        return fuzzer;
    put_key(&fuzzer, key);
    assert_false(is_sealed(&fuzzer));
    put_key(&fuzzer, IT_FACTORY_FULL_ACCESS_KEY);
    if (part_subcommand(trial->part, IT_SOFT_RESET) && one_in(&fuzzer.trial, 2))
        put_control(&fuzzer, IT_SET_CFGUPDATE);
    put(&fuzzer, IT_BLOCK_CONTROL, 0);
    put(&fuzzer, IT_CLASS, IT_KEY_SUBCLASS);
    rig_wait_s(fuzzer.rig, spanning(&fuzzer.trial, 1e-5, 0.01));
    put_control(&fuzzer,
                one_in(&fuzzer.trial, 2) || reset_unseals(trial->part) ? IT_SEALED : IT_RESET);
    rig_wait_s(fuzzer.rig, 2);
    return fuzzer;
}

/* Returns all that the host has heard. It aims near `guess`. */
static uint64_t attack_seal(struct trial *trial, uint32_t key, uint32_t guess)
{
    static struct stored before;
    struct fuzzer fuzzer = sealed_with(trial, key);
    const struct chip *chip = fuzzer.rig->bench->chip;
    copy_stored(chip, false, &before);
    for (int i = 0; i < 300; i++) {
        if (one_in(&fuzzer.trial, 50) && !reset_unseals(trial->part)) {
            dip_supply(fuzzer.rig, between(&fuzzer.trial, 0, 2));
            copy_stored(chip, true, &before);
        } else if (one_in(&fuzzer.trial, 5)) {
            miss_the_key(&fuzzer, guess);
        } else {
            random_action(&fuzzer);
        }
        assert_kept(&fuzzer, &before);
    }
    rig_wait_s(fuzzer.rig, 3);
    assert_true(is_sealed(&fuzzer));
    return fuzzer.digest;
}

/* Two gauges that differ only in their keys must answer alike. Checksums cannot tell these apart.
 */
static void try_to_break_the_seal(struct trial *trial)
{
    if (trial->part->family != &impedance_track_family)
        return;
    uint32_t key = 0x8090A0B0 | ((uint32_t)random_bits(&trial->random) & 0x4F4F4F4F);
    uint64_t digest = attack_seal(trial, key, key);
    assert_int_equal(attack_seal(trial, key << 8 | key >> 24, key), digest);
}

TEST(a_sealed_part_neither_shows_nor_changes_protected_data)
{
    for_each_seed(2, try_to_break_the_seal);
}

TEST_MAIN(.teardown = report_failed_trial)
