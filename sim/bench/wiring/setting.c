#include "sim/bench/wiring/setting.h"

unsigned setting_end(const struct setting *setting)
{
    const struct parameter *parameter = setting->parameter;
    return parameter->offset + value_type_size(parameter->type) + parameter->text_size;
}

/* `index` counts from the parameter's first byte. */
static uint8_t applied(const struct setting *setting, unsigned index, uint8_t byte)
{
    const struct parameter *parameter = setting->parameter;
    const struct chip_bit *bit = setting->bit;
    if (setting->text && index > 0)
        return index <= setting->raw ? (uint8_t)setting->text[index - 1] : 0;
    uint8_t bytes[sizeof(uint32_t)] = {0};
    bytes[index] = byte;
    double raw = setting->raw;
    if (bit) {
        int64_t old = (int64_t)parameter_decode(parameter, bytes);
        int64_t change = (int64_t)raw - chip_bit_value(bit, old);
        raw = (double)(old + change * (INT64_C(1) << bit->shift));
    }
    parameter_encode(parameter, raw, bytes);
    return bytes[index];
}

uint8_t settings_applied(const struct setting *settings, size_t count, unsigned subclass,
                         unsigned offset, uint8_t byte)
{
    for (size_t i = 0; i < count; i++) {
        const struct parameter *parameter = settings[i].parameter;
        if (parameter->subclass == subclass && offset >= parameter->offset &&
            offset < setting_end(&settings[i]))
            byte = applied(&settings[i], offset - parameter->offset, byte);
    }
    return byte;
}

void setting_store(const struct setting *setting, struct chip *chip)
{
    const struct chip_ops *ops = chip->part->family->ops;
    const struct parameter *parameter = setting->parameter;
    for (unsigned offset = parameter->offset; offset < setting_end(setting); offset++) {
        uint8_t old = ops->stored(chip, parameter->subclass, (uint16_t)offset);
        ops->store(chip, parameter->subclass, (uint16_t)offset,
                   applied(setting, offset - parameter->offset, old));
    }
}
