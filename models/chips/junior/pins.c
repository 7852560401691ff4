/* GPIO and PGM as logic levels. Left floating, GPIO has a pull-up on the board and PGM is low. */
#include "models/chips/junior/firmware.h"

#define GPIO_PULLUP_V 3.3

void junior_pins_refresh(struct junior *junior)
{
    junior->chip.pin_levels = 0;
    junior->next_pin_ns = junior->eeprom.ends_ns;
    for (unsigned pin = 0; pin < junior->chip.part->pin_count; pin++) {
        if (junior->pins[pin].high && !(pin == JUNIOR_PIN_GPIO && junior_pulls_gpio_low(junior)))
            junior->chip.pin_levels |= 1U << pin;
        junior->next_pin_ns = min_ns(junior->next_pin_ns, junior->pins[pin].flips_ns);
    }
}

void junior_pins_init(struct junior *junior)
{
    junior->pins[JUNIOR_PIN_GPIO] = (struct junior_input_pin){
        .volts = {.from = GPIO_PULLUP_V, .to = GPIO_PULLUP_V}, .high = true, .flips_ns = NEVER_NS};
    junior->pins[JUNIOR_PIN_PGM].flips_ns = NEVER_NS;
    junior->eeprom.ends_ns = NEVER_NS;
    junior_pins_refresh(junior);
}

static void follow(struct junior_input_pin *pin, int64_t now_ns)
{
    if (now_ns >= pin->flips_ns) {
        pin->high = !pin->high;
        pin->flips_ns = NEVER_NS;
    }
}

void junior_pins_drive(struct chip *chip, int64_t now_ns, unsigned pin,
                       const struct pin_drive *drive)
{
    struct junior *junior = (struct junior *)chip;
    struct junior_input_pin *input = &junior->pins[pin];
    const struct port_pins *levels =
        chip->part->hdq ? &chip->part->hdq->pins : &chip->part->i2c->pins;
    double floating_v = pin == JUNIOR_PIN_GPIO ? GPIO_PULLUP_V : 0;

    follow(input, now_ns);
    input->volts = (struct ramp){
        .from = ramp_at(&input->volts, now_ns),
        .to = drive->floating ? floating_v : drive->volts.to,
        .from_ns = now_ns,
        .to_ns = drive->floating ? now_ns : max_ns(now_ns, drive->volts.to_ns),
    };
    input->flips_ns =
        ramp_reaches_ns(&input->volts, input->high ? levels->low_v : levels->high_v, !input->high);
    follow(input, now_ns);
    if (pin == junior->chip.part->protocol->eeprom->pin)
        junior_eeprom_drive(junior, &input->volts);
    junior_pins_refresh(junior);
    junior_publish(junior);
}

void junior_pins_step(struct junior *junior, int64_t now_ns, const struct chip_inputs *inputs)
{
    for (unsigned pin = 0; pin < JUNIOR_PIN_COUNT; pin++)
        follow(&junior->pins[pin], now_ns);
    if (now_ns >= junior->eeprom.ends_ns)
        junior_eeprom_end_pulse(junior, now_ns, inputs);
    junior_pins_refresh(junior);
}
