#include "models/chips/chip.h"

enum { LARGEST_PARAMETER = 4 };

static void fetch(const struct chip *chip, const struct parameter *parameter, uint8_t *bytes)
{
    for (unsigned i = 0; i < value_type_size(parameter->type); i++)
        bytes[i] =
            chip->part->ops->stored(chip, parameter->subclass, (uint8_t)(parameter->offset + i));
}

double chip_parameter(const struct chip *chip, const struct parameter *parameter)
{
    uint8_t bytes[LARGEST_PARAMETER] = {0};
    fetch(chip, parameter, bytes);
    return parameter_decode(parameter, bytes);
}

void chip_set_parameter(struct chip *chip, const struct parameter *parameter, double raw)
{
    uint8_t bytes[LARGEST_PARAMETER] = {0};
    fetch(chip, parameter, bytes);
    parameter_encode(parameter, raw, bytes);
    for (unsigned i = 0; i < value_type_size(parameter->type); i++)
        chip->part->ops->store(chip, parameter->subclass, (uint8_t)(parameter->offset + i),
                               bytes[i]);
}
