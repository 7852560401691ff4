#include "models/chips/part.h"

#include <math.h>

static const struct {
    unsigned size;
    bool is_signed;
} types[] = {
    [TYPE_U1] = {1, false}, [TYPE_I1] = {1, true},  [TYPE_H1] = {1, false}, [TYPE_U2] = {2, false},
    [TYPE_I2] = {2, true},  [TYPE_H2] = {2, false}, [TYPE_H4] = {4, false},
};

unsigned value_type_size(enum value_type type)
{
    return types[type].size;
}

void value_type_range(enum value_type type, double *low, double *high)
{
    double span = ldexp(1, 8 * (int)types[type].size);
    *low = types[type].is_signed ? -span / 2 : 0;
    *high = *low + span - 1;
}

static int64_t extend_sign(enum value_type type, uint32_t bits)
{
    int64_t span = INT64_C(1) << (8 * types[type].size);
    return types[type].is_signed && bits >= span / 2 ? bits - span : bits;
}

static unsigned lowest_bit(unsigned mask)
{
    return mask & -mask;
}

void parameter_range(const struct parameter *parameter, double *low, double *high)
{
    value_type_range(parameter->type, low, high);
    if (parameter->mask)
        *high = parameter->mask / (double)lowest_bit(parameter->mask);
}

double parameter_decode(const struct parameter *parameter, const uint8_t *bytes)
{
    if (parameter->mask)
        return (bytes[0] & parameter->mask) / (double)lowest_bit(parameter->mask);
    uint32_t bits = 0;
    for (unsigned i = 0; i < types[parameter->type].size; i++)
        bits = bits << 8 | bytes[i];
    return (double)extend_sign(parameter->type, bits);
}

void parameter_encode(const struct parameter *parameter, double raw, uint8_t *bytes)
{
    uint32_t bits = (uint32_t)llround(raw);
    unsigned mask = parameter->mask;
    if (mask) {
        bytes[0] = (uint8_t)((bytes[0] & ~mask) | (bits * lowest_bit(mask) & mask));
        return;
    }
    for (unsigned i = types[parameter->type].size; i-- > 0; bits >>= 8)
        bytes[i] = (uint8_t)bits;
}

const struct chip_register *part_register_at(const struct part *part, unsigned address)
{
    for (size_t i = 0; i < part->register_count; i++)
        if (address - part->registers[i].address < types[part->registers[i].type].size)
            return &part->registers[i];
    return NULL;
}

const struct chip_register *part_register_for(const struct part *part, enum register_role role)
{
    for (size_t i = 0; i < part->register_count; i++)
        if (part->registers[i].role == role)
            return &part->registers[i];
    return NULL;
}

int32_t register_decode(const struct chip_register *reg, const uint8_t *bytes)
{
    uint32_t bits = 0;
    for (unsigned i = types[reg->type].size; i-- > 0;)
        bits = bits << 8 | bytes[i];
    return (int32_t)extend_sign(reg->type, bits);
}
