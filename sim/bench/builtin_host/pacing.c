#include "sim/bench/builtin_host/pacing.h"

#include "models/chips/command_layer/commands.h"
#include "models/core/nanoseconds.h"

void pacing_write(struct pacing *pacing, uint8_t address, uint8_t byte)
{
    /* A write that runs on past the challenge's checksum is filling a block. */
    pacing->begun &= ~(1U << REQUEST_DIGEST);
    pacing->asked_ns[REQUEST_DIGEST] = 0;
    if (address == IT_CONTROL) {
        pacing->subcommand = (uint16_t)((pacing->subcommand & 0xFF00) | byte);
    } else if (address == IT_CONTROL + 1) {
        pacing->subcommand = (uint16_t)((pacing->subcommand & 0x00FF) | byte << 8);
        pacing->begun |= 1U << REQUEST_SUBCOMMAND;
    } else if (address == IT_CLASS || address == IT_BLOCK || address == IT_BLOCK_CONTROL) {
        pacing->begun |= 1U << REQUEST_BLOCK;
    } else if (address == IT_CHALLENGE_CHECKSUM) {
        pacing->begun |= 1U << REQUEST_DIGEST;
    }
}

void pacing_end_transaction(struct pacing *pacing, int64_t now_ns)
{
    for (unsigned request = 0; pacing->begun; request++, pacing->begun >>= 1)
        if (pacing->begun & 1)
            pacing->asked_ns[request] = now_ns;
}

static int64_t after(const struct pacing *pacing, enum request request, int64_t delay_ns)
{
    return pacing->asked_ns[request] ? pacing->asked_ns[request] + delay_ns : 0;
}

int64_t pacing_ready_ns(const struct pacing *pacing, const struct chip *chip, bool write,
                        unsigned address, size_t count)
{
    if (chip->part->family != FAMILY_IMPEDANCE_TRACK)
        return 0;
    if (address + count > IT_BLOCK_DATA && address <= IT_BLOCK_CHECKSUM)
        return max_ns(after(pacing, REQUEST_BLOCK, chip->timing.block_ns),
                      write ? 0 : after(pacing, REQUEST_DIGEST, IT_AUTHENTICATION_NS));
    if (write || address > IT_CONTROL + 1)
        return 0;
    const struct subcommand *subcommand = part_subcommand(chip->part, pacing->subcommand);
    bool slow = subcommand && subcommand->answer == ANSWER_CHECKSUM;
    return after(pacing, REQUEST_SUBCOMMAND,
                 slow ? chip->timing.checksum_ns : chip->timing.subcommand_ns);
}
