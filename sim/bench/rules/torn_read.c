#include "sim/bench/rules/torn_read.h"

#include "models/chips/protocol.h"
#include "models/core/nanoseconds.h"

/* Two bytes further apart are not taken for one word, nor a later read for a check of them. */
#define PAIR_NS (30 * NS_PER_S)
#define REREAD_NS (20 * NS_PER_MS)

void torn_read_settle(struct torn_read *check, const struct chip *chip)
{
    if (check->torn)
        NOTIFY(&chip->notices, check->last_ns, RULE_HOST_TORN_READ,
               "{register} changed from {word} to {word} between the reads of its two bytes, so "
               "the host got {word}. " TORN_READ_CURE,
               .values = {check->address & ~1, check->word_before, check->word, check->mixture});
    check->torn = false;
    check->run = 0;
}

/* Control() and the block hold what the host asked for, and do not change under it. */
static bool holds_an_answer(const struct part *part, uint8_t address)
{
    return protocol_in_control(part->protocol, address) ||
           protocol_in_mac(part->protocol, address) || protocol_in_blocks(part->protocol, address);
}

void torn_read_byte(struct torn_read *check, const struct chip *chip, int64_t now_ns,
                    uint8_t address, uint8_t byte)
{
    const struct chip_register *reg = part_register_at(chip->part, address);
    if (!reg || value_type_size(reg->type) != 2 || holds_an_answer(chip->part, address)) {
        torn_read_settle(check, chip);
        return;
    }
    int64_t gap_ns = now_ns - check->last_ns;
    bool same_register = (unsigned)(check->address - reg->address) < 2;
    bool completes_word = check->run == 1 && address != check->address && gap_ns <= PAIR_NS;
    bool checks_word = check->run > 1 && gap_ns <= REREAD_NS;
    if (!same_register || !(completes_word || checks_word))
        torn_read_settle(check, chip);

    uint16_t word = (uint16_t)chip_peek(chip, reg);
    check->mixture =
        (uint16_t)(address == reg->address ? check->byte << 8 | byte : byte << 8 | check->byte);
    check->torn = ++check->run == 2 && word != check->word && check->mixture != word &&
                  check->mixture != check->word;
    check->word_before = check->word;
    check->word = word;
    check->address = address;
    check->byte = byte;
    check->last_ns = now_ns;
}
