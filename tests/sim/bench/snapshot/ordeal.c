#include "tests/sim/bench/snapshot/ordeal.h"

#include <string.h>

#include "models/chips/impedance_track/it.h"
#include "models/chips/junior/junior.h"
#include "tests/support/check.h"
#include "tests/support/rig.h"

static unsigned below(struct ordeal *ordeal, size_t count)
{
    return random_below(&ordeal->random, count);
}

static double between(struct ordeal *ordeal, double low, double high)
{
    return random_between(&ordeal->random, low, high);
}

static const struct part *part_of(const struct ordeal *ordeal)
{
    return ordeal->bench.chip->part;
}

void ordeal_init(struct ordeal *ordeal, const struct part *part, uint64_t seed)
{
    ordeal->random = (struct random){seed};
    ordeal->seen = 0;
    bool hdq = !part->i2c || (part->hdq && below(ordeal, 3) == 0);
    const char *preset = below(ordeal, 3) ? "golden" : "factory";
    struct rig *rig = rig_new("chip: {part: %s, interface: %s, preset: %s, tolerance: random}",
                              part->name, hdq ? "hdq" : "i2c", preset);
    struct bench_setup setup = rig->scenario->bench;
    setup.chip.seed = seed;
    setup.chip.board.external_power = below(ordeal, 2);
    bench_init(&ordeal->bench, &setup);
    ordeal->pause(ordeal);
}

static void see(struct ordeal *ordeal, uint64_t value)
{
    struct random mixer = {ordeal->seen ^ value};
    ordeal->seen = random_bits(&mixer);
}

static void look(struct ordeal *ordeal)
{
    const struct chip *chip = ordeal->bench.chip;
    for (size_t i = 0; i < chip->part->register_count; i++)
        see(ordeal, (uint64_t)chip_peek(chip, &chip->part->registers[i]));
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        see(ordeal, ordeal->bench.violations.by_rule[rule].count);
    see(ordeal, chip->mode);
    see(ordeal, chip->pin_levels);
    see(ordeal, (uint64_t)ordeal->bench.now_ns);
}

/* Pauses before it looks, so that what a pause has changed is seen at once. */
static void advance(struct ordeal *ordeal, int64_t length_ns, unsigned events, unsigned odds)
{
    struct bench *bench = &ordeal->bench;
    int64_t end_ns = bench->now_ns + length_ns;
    for (int64_t beat_ns = -1;
         bench_advance(bench, end_ns, events | BENCH_HEARTBEAT) == BENCH_HEARTBEAT;) {
        if (bench->now_ns == beat_ns)
            fail_msg("time has stopped on a %s", part_of(ordeal)->name);
        beat_ns = bench->now_ns;
    }
    if (below(ordeal, odds) == 0) {
        ordeal->pause(ordeal);
        look(ordeal);
    }
}

/* From a microsecond up, with each order of magnitude as likely as the next. */
static void wait_up_to(struct ordeal *ordeal, double longest_s)
{
    advance(ordeal, s_to_ns(exp(between(ordeal, log(1e-6), log(longest_s)))), 0, 1);
}

static void wait_about(struct ordeal *ordeal, double length_s)
{
    advance(ordeal, s_to_ns(length_s * between(ordeal, 0.5, 1.5)), 0, 1);
}

static void complete(struct ordeal *ordeal)
{
    const struct bus *bus = &ordeal->bench.bus;
    for (int64_t slice_ns = 150 * NS_PER_US; bus_busy(bus); slice_ns += slice_ns / 4)
        advance(ordeal, slice_ns, BENCH_MASTER, 100);
    see(ordeal, bus->result.status);
}

static void transfer(struct ordeal *ordeal, uint8_t device, uint8_t address, bool read,
                     uint8_t *bytes, size_t count)
{
    struct bench *bench = &ordeal->bench;
    if (bench->bus.config.kind == BUS_I2C) {
        uint8_t packet[1 + ROM_REGISTERS] = {address};
        memcpy(packet + 1, bytes, count);
        const struct i2c_message messages[] = {{device, false, read ? 1 : 1 + count, packet},
                                               {device, true, count, bytes}};
        bus_start_i2c(&bench->bus, bench->now_ns, messages, read ? 2 : 1);
        complete(ordeal);
    }
    for (size_t i = 0; i < count; i++) {
        if (bench->bus.config.kind == BUS_HDQ) {
            struct hdq_request request = {true, !read, (address + i) & 0x7F, bytes[i]};
            bus_start_hdq(&bench->bus, bench->now_ns, &request);
            complete(ordeal);
            bytes[i] = read ? bench->bus.result.byte : bytes[i];
        }
        see(ordeal, bytes[i]);
    }
}

static void put(struct ordeal *ordeal, unsigned address, unsigned value, size_t size)
{
    uint8_t bytes[] = {(uint8_t)value, (uint8_t)(value >> 8)};
    transfer(ordeal, GAUGE_I2C_ADDRESS, (uint8_t)address, false, bytes, size);
}

static void read_anything(struct ordeal *ordeal)
{
    uint8_t bytes[4] = {0};
    uint8_t address = below(ordeal, 3) ? (uint8_t)below(ordeal, 0x80) : 0;
    for (unsigned left = below(ordeal, 4) ? 1 : 12; left > 0; left--)
        transfer(ordeal, GAUGE_I2C_ADDRESS, address, true, bytes, sizeof bytes);
}

static void write_anything(struct ordeal *ordeal)
{
    unsigned address = below(ordeal, below(ordeal, 2) ? 0x80 : 4);
    put(ordeal, address, below(ordeal, UINT16_MAX + 1), 2);
}

static void set_load(struct ordeal *ordeal)
{
    double current_a = -exp(between(ordeal, log(1e-3), log(3)));
    const struct load loads[] = {
        {.kind = LOAD_NONE},
        {.kind = LOAD_CURRENT, .current_a = current_a},
        {.kind = LOAD_CHARGER, .current_a = -current_a, .voltage_v = 4.2},
        {LOAD_PULSE, -0.05, .pulse_a = current_a, .width_ns = 577000, .period_ns = 4615000},
    };
    bench_set_load(&ordeal->bench, &loads[below(ordeal, COUNT_OF(loads))]);
    wait_up_to(ordeal, 1000);
}

static void cycle(struct ordeal *ordeal)
{
    const struct load loads[] = {{.kind = LOAD_CHARGER, .current_a = 1, .voltage_v = 4.2},
                                 {.kind = LOAD_NONE},
                                 {.kind = LOAD_POWER, .power_w = -between(ordeal, 1, 3)},
                                 {.kind = LOAD_NONE}};
    for (size_t i = 0; i < 3 * COUNT_OF(loads); i++) {
        if (i % 3 == 0)
            bench_set_load(&ordeal->bench, &loads[i / 3]);
        wait_about(ordeal, 2500);
    }
    bench_set_load(&ordeal->bench, &loads[0]);
    wait_about(ordeal, 1000);
}

static void set_ambient(struct ordeal *ordeal)
{
    bench_set_ambient(&ordeal->bench, between(ordeal, -10, 60), NS_PER_MIN);
}

static void inject(struct ordeal *ordeal)
{
    static const enum fault_kind kinds[] = {FAULT_BROWN_OUT, FAULT_BROWN_OUT, FAULT_BOUNCE,
                                            FAULT_FLASH_FAILURE, FAULT_STUCK_LOW};
    struct bench *bench = &ordeal->bench;
    struct fault fault =
        fault_default(kinds[below(ordeal, COUNT_OF(kinds))], bench->bus.config.kind);
    fault.voltage_v = between(ordeal, 0, 2.3);
    fault.for_ns = s_to_ns(exp(between(ordeal, -5, fault.kind == FAULT_BOUNCE ? -2 : 6)));
    bench_inject(bench, &fault);
    wait_about(ordeal, ns_to_s(fault.for_ns));
}

static void remove_battery(struct ordeal *ordeal)
{
    bench_set_battery(&ordeal->bench, false);
    wait_up_to(ordeal, 1000);
    bench_set_battery(&ordeal->bench, true);
}

static void drive_pin(struct ordeal *ordeal)
{
    unsigned pin = below(ordeal, part_of(ordeal)->pin_count);
    bench_drive_pin(&ordeal->bench, pin, between(ordeal, 0, 3.3), NS_PER_S);
    wait_about(ordeal, 1);
    bench_drive_pin(&ordeal->bench, pin, NAN, 0);
}

static void idle_the_bus(struct ordeal *ordeal)
{
    double pullup_ohm = ordeal->bench.bus.config.pullup_ohm;
    bench_set_load(&ordeal->bench, &(struct load){.kind = LOAD_NONE});
    bench_set_pullup(&ordeal->bench, INFINITY);
    wait_about(ordeal, 100);
    wait_about(ordeal, 3000);
    bench_set_pullup(&ordeal->bench, pullup_ohm);
}

static void command_junior(struct ordeal *ordeal)
{
    put(ordeal, JUNIOR_MODE, JUNIOR_GPSTAT | 1U << below(ordeal, 6), 1);
    put(ordeal, JUNIOR_CTRL, below(ordeal, 3) ? JUNIOR_COMMAND_KEY : JUNIOR_OFFSET_KEY, 1);
}

static void program_eeprom(struct ordeal *ordeal)
{
    unsigned pin = part_of(ordeal)->protocol->eeprom->pin;
    put(ordeal, JUNIOR_EE_EN, JUNIOR_EEPROM_KEY, 1);
    unsigned address = JUNIOR_ILMD + below(ordeal, JUNIOR_EEPROM_SIZE);
    put(ordeal, address, below(ordeal, UINT8_MAX + 1), 1);
    bench_drive_pin(&ordeal->bench, pin, 21, NS_PER_MS);
    wait_about(ordeal, 0.05);
    bench_drive_pin(&ordeal->bench, pin, 0, NS_PER_MS);
    wait_about(ordeal, 0.001);
}

static void send_subcommand(struct ordeal *ordeal)
{
    const struct part *part = part_of(ordeal);
    put(ordeal, IT_CONTROL, part->subcommands[below(ordeal, part->subcommand_count)].code, 2);
    read_anything(ordeal);
}

static void unseal(struct ordeal *ordeal)
{
    const uint32_t keys[] = {IT_FACTORY_UNSEAL_KEY, IT_FACTORY_FULL_ACCESS_KEY};
    for (unsigned i = 0; i < 2 * COUNT_OF(keys); i++)
        put(ordeal, IT_CONTROL, keys[i / 2] >> 16 * (i % 2), 2);
}

/* A few bytes become anything at all, as a careless host might make them. */
static void write_block(struct ordeal *ordeal)
{
    const struct part *part = part_of(ordeal);
    const struct subclass *subclass = &part->subclasses[below(ordeal, part->subclass_count)];
    bool in_config_update = part_subcommand(part, IT_SOFT_RESET);
    uint8_t block[IT_BLOCK_SIZE] = {0};
    unseal(ordeal);
    if (in_config_update)
        put(ordeal, IT_CONTROL, IT_SET_CFGUPDATE, 2);
    put(ordeal, IT_BLOCK_CONTROL, 0, 1);
    put(ordeal, IT_CLASS, subclass->id | below(ordeal, subclass->size) / IT_BLOCK_SIZE << 8, 2);
    wait_about(ordeal, 0.002);
    transfer(ordeal, GAUGE_I2C_ADDRESS, IT_BLOCK_DATA, true, block, sizeof block);
    for (unsigned left = 1U << below(ordeal, 6); left > 0; left--) {
        unsigned at = below(ordeal, sizeof block);
        block[at] = below(ordeal, 2) ? 0 : (uint8_t)below(ordeal, UINT8_MAX + 1);
    }
    transfer(ordeal, GAUGE_I2C_ADDRESS, IT_BLOCK_DATA, false, block, sizeof block);
    put(ordeal, IT_BLOCK_CHECKSUM, block_checksum(block, sizeof block), 1);
    wait_up_to(ordeal, 1);
    if (below(ordeal, 4) == 0)
        inject(ordeal);
    if (in_config_update && below(ordeal, 4))
        put(ordeal, IT_CONTROL, IT_SOFT_RESET, 2);
}

static void send_rom_command(struct ordeal *ordeal, enum rom_command command)
{
    uint8_t registers[ROM_STATUS] = {(uint8_t)command,
                                     (uint8_t)below(ordeal, 32), [ROM_DATA] = 0x83, 0xDE};
    unsigned sum = 0;
    for (size_t i = 0; i < ROM_SUM; i++)
        sum += registers[i];
    registers[ROM_SUM] = (uint8_t)sum;
    registers[ROM_SUM_HIGH] = (uint8_t)(sum >> 8);
    transfer(ordeal, ROM_I2C_ADDRESS, 0, false, registers, sizeof registers);
    wait_up_to(ordeal, 1);
    transfer(ordeal, ROM_I2C_ADDRESS, ROM_DATA, true, registers, sizeof(uint32_t));
}

static void use_rom(struct ordeal *ordeal)
{
    static const enum rom_command commands[] = {ROM_WRITE_DATA, ROM_SUM_DATA, ROM_ERASE_DATA,
                                                ROM_WRITE_PROGRAM, ROM_SUM_PROGRAM};
    if (ordeal->bench.bus.config.kind != BUS_I2C)
        return;
    unseal(ordeal);
    put(ordeal, IT_CONTROL, IT_ROM_MODE, 2);
    while (below(ordeal, 3))
        send_rom_command(ordeal, commands[below(ordeal, COUNT_OF(commands))]);
    if (below(ordeal, 4) == 0)
        inject(ordeal);
    send_rom_command(ordeal, ROM_LEAVE);
}

static void hibernate(struct ordeal *ordeal)
{
    enum { SET_HIBERNATE = 0x0011 };
    put(ordeal, IT_CONTROL, SET_HIBERNATE, 2);
    idle_the_bus(ordeal);
}

void ordeal_step(struct ordeal *ordeal)
{
    typedef void action(struct ordeal *);
    static action *const shared[] = {read_anything, write_anything, set_load, set_load,      cycle,
                                     set_ambient,   drive_pin,      inject,   remove_battery};
    static action *const own[][6] = {
        {command_junior, command_junior, command_junior, program_eeprom, idle_the_bus,
         idle_the_bus},
        {send_subcommand, send_subcommand, write_block, write_block, use_rom, hibernate},
    };
    if (below(ordeal, 2))
        shared[below(ordeal, COUNT_OF(shared))](ordeal);
    else
        own[part_of(ordeal)->family != &junior_family][below(ordeal, COUNT_OF(own[0]))](ordeal);
    wait_about(ordeal, below(ordeal, 4) ? 1 : 0.01);
}
