#include "models/chips/chip.h"

double chip_parameter(const struct chip *chip, const struct parameter *parameter)
{
    uint8_t bytes[sizeof(uint32_t)] = {0};
    for (unsigned i = 0; i < value_type_size(parameter->type); i++)
        bytes[i] = chip->part->family->ops->stored(chip, parameter->subclass,
                                                   (uint16_t)(parameter->offset + i));
    return parameter_decode(parameter, bytes);
}
