/* From NAC to what the load can draw: CACD for the rate, CACT for the cold, and the energy. */
#include "models/chips/junior/firmware.h"

enum {
    PKCFG_TCFIX = 0x01,
    PKCFG_DCFIX = 0x02,
    FIXED_TCOMP = 0x7C,
    FIXED_DCOMP = 0x42,
    CHARGING_EMPTY_MV = 3088,
    CHARGING_SPAN_MV = 512
};

static int32_t not_negative(int32_t value)
{
    return value < 0 ? 0 : value;
}

static int32_t tcomp(const struct junior *junior)
{
    bool fixed = junior_stored(junior, JUNIOR_PKCFG) & PKCFG_TCFIX;
    return fixed ? FIXED_TCOMP : junior_stored(junior, JUNIOR_TCOMP);
}

int32_t junior_cold_threshold_k(const struct junior *junior)
{
    return 273 + (tcomp(junior) & 0x0F);
}

bool junior_is_cold(const struct junior *junior)
{
    return junior->readings.temp_quarter_k / 4 <= junior_cold_threshold_k(junior);
}

int32_t junior_cold_loss(const struct junior *junior)
{
    int32_t quarter_k = junior->readings.temp_quarter_k;
    int32_t under_quarter_k = 4 * junior_cold_threshold_k(junior) - quarter_k;
    if (under_quarter_k <= 0 || !quarter_k) /* 0: not measured yet */
        return 0;
    return (tcomp(junior) >> 4) * junior_stored(junior, JUNIOR_ILMD) * under_quarter_k / 16;
}

int32_t junior_rate_loss(const struct junior *junior, int32_t current)
{
    bool fixed = junior_stored(junior, JUNIOR_PKCFG) & PKCFG_DCFIX;
    int32_t dcomp = fixed ? FIXED_DCOMP : junior_stored(junior, JUNIOR_DCOMP);
    int32_t capacity = junior_variant(junior)->gauge.compensates_from_edv1
                           ? (int32_t)junior->retained.lmd
                           : junior_design_capacity(junior);
    int32_t threshold = dcomp & 3 ? capacity >> (dcomp & 3) : 0;
    return (dcomp >> 2) * not_negative(current - threshold) >> 8;
}

/* LMD was learned under a load, so only the loss beyond that load's is taken off. */
static int32_t after_rate_loss(const struct junior *junior, int32_t nac, int32_t current)
{
    int32_t loss = junior_rate_loss(junior, current) - junior->retained.learned_rate_loss;
    return not_negative(nac - not_negative(loss));
}

int32_t junior_capacity_at(const struct junior *junior, const struct junior_readings *readings,
                           int32_t current)
{
    return not_negative(after_rate_loss(junior, readings->nac, current) - readings->cold_loss);
}

static int32_t energy(const struct junior *junior)
{
    const struct junior_readings *readings = &junior->readings;
    int64_t twice_mean_mv = readings->volt_mv + junior_edv_mv(junior, JUNIOR_SEDVF);
    if (readings->charging && readings->lmd)
        twice_mean_mv = 2 * (CHARGING_EMPTY_MV + CHARGING_SPAN_MV * readings->nac / readings->lmd);
    return (int32_t)(4 * twice_mean_mv * readings->cact >> 16);
}

void junior_compensate(struct junior *junior, bool afresh)
{
    struct junior_readings *readings = &junior->readings;
    bool may_rise = afresh || readings->charging;
    readings->nac = (int32_t)junior->retained.nac;
    readings->lmd = (int32_t)junior->retained.lmd;

    int32_t cacd =
        readings->charging ? readings->nac : after_rate_loss(junior, readings->nac, readings->ai);
    if (may_rise || cacd < readings->cacd)
        readings->cacd = cacd;
    readings->cold_loss = not_negative(junior_cold_loss(junior) - junior->gauge.edv1_cold_loss);
    readings->cact = not_negative(readings->cacd - readings->cold_loss);

    if (!junior_has_dscc(junior))
        return;
    int32_t sae = energy(junior);
    if (may_rise || sae < readings->sae)
        readings->sae = sae;
}
