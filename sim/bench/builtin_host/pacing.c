#include "sim/bench/builtin_host/pacing.h"

#include "models/chips/command_layer/mac_rules.h"

static void on_write(void *context, const struct bench *bench, uint8_t address, uint8_t byte)
{
    struct pacing *pacing = context;
    const struct protocol *protocol = bench->chip->part->protocol;
    enum request request = protocol_request_at(protocol, address);
    /* A write that runs on past the challenge's checksum is filling a block. */
    pacing->begun &= ~(1U << REQUEST_DIGEST);
    pacing->asked_ns[REQUEST_DIGEST] = 0;
    if (request != REQUEST_COUNT)
        pacing->begun |= 1U << request;
    if (request == REQUEST_SUBCOMMAND)
        pacing->subcommand = (uint16_t)((pacing->subcommand & 0x00FF) | byte << 8);
    else if (protocol_request_at(protocol, address + 1U) == REQUEST_SUBCOMMAND)
        pacing->subcommand = (uint16_t)((pacing->subcommand & 0xFF00) | byte);
}

static void on_stop(void *context, const struct bench *bench)
{
    struct pacing *pacing = context;
    for (unsigned request = 0; pacing->begun; request++, pacing->begun >>= 1)
        if (pacing->begun & 1)
            pacing->asked_ns[request] = bench->now_ns;
}

void pacing_listen(struct pacing *pacing, struct bench *bench)
{
    bench_listen(bench, &(struct listener){pacing, .on_write = on_write, .on_stop = on_stop});
}

static int64_t after(const struct pacing *pacing, enum request request, int64_t delay_ns)
{
    return pacing->asked_ns[request] ? pacing->asked_ns[request] + delay_ns : 0;
}

/* Here REQUEST_BLOCK is a write of data. */
static int64_t mac_ready_ns(const struct pacing *pacing, const struct chip *chip, bool write,
                            unsigned address, size_t count)
{
    const struct protocol *protocol = chip->part->protocol;
    const struct mac_protocol *mac = protocol->mac;
    if (!write)
        return address + count > mac->address && address <= mac->length
                   ? after(pacing, REQUEST_SUBCOMMAND, chip->timing.block_ns)
                   : 0;
    if (address == mac->checksum)
        return after(pacing, REQUEST_BLOCK, mac->checksum_gap_ns);
    if (protocol_request_at(protocol, address + 1) != REQUEST_SUBCOMMAND)
        return 0;
    return mac_is_key_word(protocol, pacing->subcommand)
               ? after(pacing, REQUEST_SUBCOMMAND, mac->key_gap_ns)
               : 0;
}

int64_t pacing_ready_ns(const struct pacing *pacing, const struct chip *chip, bool write,
                        unsigned address, size_t count)
{
    const struct protocol *protocol = chip->part->protocol;
    const struct block_protocol *blocks = protocol->blocks;
    if (protocol->mac)
        return mac_ready_ns(pacing, chip, write, address, count);
    if (blocks && address + count > blocks->data && address <= blocks->checksum)
        return max_ns(after(pacing, REQUEST_BLOCK, chip->timing.block_ns),
                      write ? 0 : after(pacing, REQUEST_DIGEST, protocol->digest_ns));
    if (write || !protocol_in_control(protocol, address))
        return 0;
    const struct subcommand *sent = part_subcommand(chip->part, pacing->subcommand);
    return after(pacing, REQUEST_SUBCOMMAND, protocol_answer_ns(&chip->timing, sent));
}
