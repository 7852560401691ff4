/*
 * A bqJUNIOR on a lab supply with a 20 mOhm resistor. Currents and charges are in the part's own
 * counts, so that one test serves all parts. Expected numbers are the datasheets'.
 */
#pragma once

#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

#define BQ27X00 "bq27000", "bq27200"
#define JUNIORS "bq26500", BQ27X00

enum { DESIGN = 5120, RESERVE = DESIGN / 16, NEVER = 65535 };
enum { WRTNAC = 0x20, DONE = 0x10, PRST = 0x08, FRST = 0x02, SHIP = 0x01, GPSTAT = 0x40 };

struct lab {
    const char *part, *tolerance, *board;
    int seed;
    unsigned ilmd, sedvf, sedv1, islc, dmfsd, taper, pkcfg, imlc, dcomp, tcomp;
};

/* EDVF 3000 mV, EDV1 3248 mV, standby 20, taper 512 from 4064 mV, cold at 5 C, no compensation. */
static inline struct lab usual_lab(void **state)
{
    return (struct lab){*state, "ideal", "", 1, 20, 119, 150, 10, 0x40, 8, 0x40, 30, 0x00, 0x05};
}

static inline bool is_part(void **state, const char *part)
{
    return strcmp(*state, part) == 0;
}

static inline bool is_bq26500(const struct rig *rig)
{
    return rig->bench->chip->part == &bq26500_part;
}

static inline struct rig *just_powered(struct lab lab)
{
    return rig_new("seed: %d\ncell: {model: supply, voltage: 3.8 V}\nboard: {%s}\n"
                   "chip: {part: %s, tolerance: %s, config: {ILMD: %u, SEDVF: %u, SEDV1: %u, "
                   "ISLC: %u, DMFSD: %u, TAPER: %u, PKCFG: %u, %s: %u, DCOMP: %u, TCOMP: %u}}",
                   lab.seed, lab.board, lab.part, lab.tolerance, lab.ilmd, lab.sedvf, lab.sedv1,
                   lab.islc, lab.dmfsd, lab.taper, lab.pkcfg,
                   strcmp(lab.part, "bq26500") == 0 ? "ID3" : "IMLC", lab.imlc, lab.dcomp,
                   lab.tcomp);
}

/* Past the first full offset calibration. */
static inline struct rig *settled(struct lab lab)
{
    struct rig *rig = just_powered(lab);
    rig_wait_s(rig, 60);
    return rig;
}

static inline double count_v(const struct rig *rig)
{
    return is_bq26500(rig) ? 3e-6 : 3.57e-6;
}

static inline void hold_current(struct rig *rig, double counts, double seconds)
{
    rig_set_current(rig, counts * count_v(rig) / 0.02);
    rig_wait_s(rig, seconds);
}

/* Passes a charge at 1C, and leaves the current on. */
static inline void pass_charge(struct rig *rig, double counts)
{
    hold_current(rig, copysign(DESIGN, counts), fabs(counts) / DESIGN * 3600);
}

static inline void hold_voltage(struct rig *rig, double volts, double seconds)
{
    bench_set_supply(rig->bench, volts, 0);
    rig_wait_s(rig, seconds);
}

/* Long enough for the calibration that a new temperature starts. */
static inline void soak(struct rig *rig, double temp_c)
{
    bench_set_ambient(rig->bench, temp_c, 0);
    rig_wait_s(rig, 20);
}

static inline void command(struct rig *rig, int32_t bits)
{
    rig_write(rig, "MODE", GPSTAT | bits);
    rig_write(rig, "CTRL", 0xA9);
}

static inline void write_nac(struct rig *rig, int32_t nac)
{
    rig_write(rig, "AR", nac);
    command(rig, WRTNAC);
}

static inline void reach_edv1(struct rig *rig)
{
    hold_voltage(rig, 3.2, 26);
    assert_true(rig_read(rig, "FLAGS.EDV1"));
}

/* A qualified discharge of about `counts`, after which the supply is back up and unloaded. */
static inline void learn(struct rig *rig, double counts)
{
    command(rig, DONE);
    pass_charge(rig, -counts);
    reach_edv1(rig);
    hold_current(rig, 0, 0);
    hold_voltage(rig, 3.8, 10);
}

/* One raw read, at once, whatever the rules. */
static inline struct bus_result raw_read(struct rig *rig, uint8_t address)
{
    if (rig->bench->chip->part->hdq)
        return rig_hdq(rig, (struct hdq_request){.send_break = true, .address = address});
    uint8_t byte = 0;
    struct i2c_message messages[] = {{0x55, false, 1, &address}, {0x55, true, 1, &byte}};
    struct bus_result result = rig_i2c(rig, messages, 2);
    result.byte = byte;
    rig_wait_s(rig, 10e-6);
    return result;
}

static inline struct bus_result raw_write(struct rig *rig, uint8_t address, uint8_t byte)
{
    if (rig->bench->chip->part->hdq)
        return rig_hdq(rig, (struct hdq_request){true, true, address, byte});
    uint8_t bytes[] = {address, byte};
    struct bus_result result = rig_i2c(rig, &(struct i2c_message){0x55, false, 2, bytes}, 1);
    rig_wait_s(rig, 10e-6);
    return result;
}

static inline void wait_until_s(struct rig *rig, double time_s)
{
    rig_wait_s(rig, time_s - rig_now_s(rig));
}
