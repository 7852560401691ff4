/* The two pack profiles: their packed Ra tables, and which of them a battery gets. */
#include <string.h>

#include "models/chips/impedance_track/bq27500_profiles.h"

enum { DEFAULT_RA = 87, PACK_RA = 91, SPARE_RA = 93 };
enum { FLAG_SIZE = 2, GAIN = 4, FIRST_STEP = 5, TABLE_SIZE = 19, NEVER_UPDATED = 0xFF };
enum { LU_PROF = 1, UNSUPBAT = 2 };

/* A table fits a battery whose impedance is within this factor of it. */
#define MATCH 1.25
#define RID_PULLUP_OHM 10.75e3
#define RID_SUPPLY_V 2.5

/* After the flag word: the first point, a power of two, and each other point's distance. */
static void unpack(const uint8_t *table, double ra_ohm[RA_POINTS])
{
    double base = (int16_t)it_get_word(&table[FLAG_SIZE]);
    for (int i = 0; i < RA_POINTS; i++) {
        double step = i ? ldexp((int8_t)table[FIRST_STEP + i - 1], table[GAIN] % 16) : 0;
        ra_ohm[i] = (base + step) * RA_UNIT_OHM;
    }
}

static void pack(uint8_t *table, const double ra_ohm[RA_POINTS])
{
    double base = round(clamp(ra_ohm[0] / RA_UNIT_OHM, 0, INT16_MAX));
    double widest = 0;
    for (int i = 1; i < RA_POINTS; i++)
        widest = fmax(widest, fabs(ra_ohm[i] / RA_UNIT_OHM - base));
    uint8_t gain = 0;
    while (gain < 15 && widest > INT8_MAX << gain)
        gain++;
    it_put_word(&table[FLAG_SIZE], (int32_t)base);
    table[GAIN] = gain;
    for (int i = 1; i < RA_POINTS; i++)
        table[FIRST_STEP + i - 1] = (uint8_t)(int8_t)clamp(
            round(ldexp(ra_ohm[i] / RA_UNIT_OHM - base, -gain)), INT8_MIN, INT8_MAX);
}

static uint8_t *table_of(const struct it *it, unsigned profile)
{
    return it_ra_in_use(it, PACK_RA + profile, SPARE_RA + profile);
}

static uint8_t *type_of(const struct it *it, unsigned profile)
{
    return it_bytes(it, IT_HIDDEN_SUBCLASS) + HIDDEN_PROFILE_TYPES + profile;
}

static bool is_used(const struct it *it, unsigned profile)
{
    return table_of(it, profile)[0] != NEVER_UPDATED;
}

void bq27500_load_learned(const struct it *it, struct learned *learned)
{
    unsigned profile = it->ram.profile;
    learned->qmax_ah = it->settings.qmax[profile];
    learned->stage = (enum learning_stage)fmin(it->settings.update_status[profile], LEARNED_RA);
    unpack(is_used(it, profile) ? table_of(it, profile) : it_bytes(it, DEFAULT_RA + it->ram.type),
           learned->ra_ohm);
}

static void store_state(struct it *it, unsigned profile, const struct learned *learned)
{
    it_store(it, profile ? IT_SETTING(qmax[1]) : IT_SETTING(qmax[0]), learned->qmax_ah);
    it_store(it, profile ? IT_SETTING(update_status[1]) : IT_SETTING(update_status[0]),
             learned->stage);
}

void bq27500_store_qmax(struct it *it, const struct learned *learned)
{
    store_state(it, it->ram.profile, learned);
}

void bq27500_store_ra(struct it *it, const struct learned *learned)
{
    unsigned profile = it->ram.profile;
    pack(it_ra_swap(it, PACK_RA + profile, SPARE_RA + profile), learned->ra_ohm);
    *type_of(it, profile) = (uint8_t)it->ram.type;
}

void bq27500_preset_profiles(struct it *it, const struct learned *learned)
{
    for (unsigned profile = 0; profile < IT_PROFILES; profile++) {
        store_state(it, profile, learned);
        pack(it_bytes(it, DEFAULT_RA + profile), learned->ra_ohm);
        pack(it_bytes(it, PACK_RA + profile), learned->ra_ohm);
        pack(it_bytes(it, SPARE_RA + profile), learned->ra_ohm);
    }
}

static void note_status(struct it *it, int64_t now_ns, bool unsupported)
{
    unsigned status = (unsigned)it->settings.application_status & ~(unsigned)(LU_PROF | UNSUPBAT);
    status |= it->ram.profile | (unsupported ? UNSUPBAT : 0U);
    if (status != it->settings.application_status && it_flash_voltage_ok(it) &&
        it_begin_write(it, now_ns, IT_STATE_SUBCLASS, BLOCK_WRITE_MS))
        it_store(it, IT_SETTING(application_status), status);
    it->settings.application_status = status;
}

/* Returns whether the voltage on RID is that of a known type. */
static bool read_type(struct it *it, int64_t now_ns)
{
    const struct pin_drive *drive = &it->drives[PIN_RID];
    double rid_v = drive->floating ? RID_SUPPLY_V / (1 + RID_PULLUP_OHM / it->analog.rid_ohm)
                                   : ramp_at(&drive->volts, now_ns);
    for (unsigned type = 0; type < IT_PROFILES; type++) {
        double expected_v = it->settings.pack_v[type];
        if (fabs(rid_v - expected_v) <= expected_v * it->settings.pack_range_pct / 100) {
            it->ram.type = type;
            return true;
        }
    }
    return false;
}

/* The other profile starts again from the default. Qmax has none, so the old one stands. */
static void begin_new_pack(struct it *it, int64_t now_ns)
{
    unsigned profile = it->ram.profile ^= 1;
    if (!is_used(it, profile) || !it_flash_voltage_ok(it) ||
        !it_begin_write(it, now_ns, PACK_RA + profile, BLOCK_WRITE_MS))
        return;
    memcpy(table_of(it, profile), it_bytes(it, DEFAULT_RA + it->ram.type), TABLE_SIZE);
    table_of(it, profile)[0] = NEVER_UPDATED;
    it_store(it, profile ? IT_SETTING(cycle_count[1]) : IT_SETTING(cycle_count[0]), 0);
}

static bool may_be(const struct it *it, unsigned profile)
{
    return is_used(it, profile) && *type_of(it, profile) == it->ram.type;
}

void bq27500_meet_battery(struct it *it, int64_t now_ns)
{
    struct it_ram *ram = &it->ram;
    bool selects = it->settings.selects_profile != 0;
    bool supported =
        !selects || !(it->chip.part->board_inputs & BOARD_RID) || read_type(it, now_ns);
    ram->profile = (unsigned)it->settings.application_status & LU_PROF;
    bool any_used = is_used(it, 0) || is_used(it, 1);
    if (selects && supported && !any_used && (it->chip.part->board_inputs & BOARD_RID))
        ram->profile = ram->type;
    else if (selects && supported && any_used && !may_be(it, ram->profile)) {
        if (may_be(it, ram->profile ^ 1))
            ram->profile ^= 1;
        else if (is_used(it, ram->profile))
            begin_new_pack(it, now_ns);
    }
    it->gauging.identifying = selects && supported && may_be(it, ram->profile);
    it_set_flag(it, FLAG_WAIT_ID,
                it->gauging.identifying || !supported || !it->settings.gauging.learns);
    note_status(it, now_ns, !supported);
}

static double mismatch(const struct it *it, unsigned profile)
{
    double ra_ohm[RA_POINTS];
    if (!may_be(it, profile))
        return INFINITY;
    unpack(table_of(it, profile), ra_ohm);
    double ratio = gauging_impedance_ratio(&it->gauging, ra_ohm);
    return ratio > 0 ? fmax(ratio, 1 / ratio) : INFINITY;
}

void bq27500_identify_battery(struct it *it, int64_t now_ns)
{
    unsigned last = it->ram.profile;
    double last_mismatch = mismatch(it, last);
    double other_mismatch = mismatch(it, last ^ 1);
    if (fmin(last_mismatch, other_mismatch) > MATCH)
        begin_new_pack(it, now_ns);
    else if (other_mismatch < last_mismatch)
        it->ram.profile ^= 1;
    it->gauging.identifying = false;
    it_set_flag(it, FLAG_WAIT_ID, false);
    if (it->ram.profile == last)
        return;
    note_status(it, now_ns, false);
    it_load_learned(it);
    it_configure_gauging(it);
    it_follow_report(it);
}
