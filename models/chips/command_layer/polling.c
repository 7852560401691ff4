#include "models/chips/command_layer/polling.h"

#include "models/core/nanoseconds.h"

#define REREAD_NS (8 * NS_PER_MS)
/* A host that keeps exactly to the limit is not blamed for the gauge's own delays. */
#define WAKE_SLACK_NS (20 * NS_PER_MS)
#define FLASH_SLACK_NS (200 * NS_PER_MS)

enum { FIRST_EXTENDED_COMMAND = 0x3A };

static bool continues_a_read(const struct polling *polling, const struct polled_byte *byte)
{
    if (byte->address != (polling->read_address ^ 1) || polling->read_bytes == 0)
        return false;
    bool rereads = byte->bus == BUS_HDQ && byte->now_ns - polling->read_ns < REREAD_NS;
    return polling->read_bytes < (rereads ? 4 : 2);
}

void polling_count(struct polling *polling, const struct assumed_timing *timing,
                   const struct notice_sink *sink, const struct polled_byte *byte)
{
    int64_t now_ns = byte->now_ns;
    uint8_t address = byte->address;
    bool continues = continues_a_read(polling, byte);
    polling->read_bytes = continues ? (uint8_t)(polling->read_bytes + 1) : 1;
    if (polling->read_bytes == 3)
        polling->changed = byte->value != polling->first_value;
    if (polling->read_bytes % 2)
        polling->first_value = byte->value;
    /* What looked like a check was the first byte of the next read. */
    if (polling->read_bytes == 4 && !polling->changed) {
        polling->read_bytes = 2;
        continues = false;
    }
    polling->read_address = address;
    polling->read_ns = now_ns;
    if (continues || address >= (byte->has_mac ? IT_CLASS : FIRST_EXTENDED_COMMAND) ||
        !byte->is_measurement)
        return;

    struct read_history *history = &polling->history[address / 2];
    int64_t *oldest_ns = &history->times_ns[history->count % timing->poll_limit];
    bool flash_was_busy = byte->flash_busy_ns + FLASH_SLACK_NS > *oldest_ns && byte->flash_busy_ns;
    int64_t slack_ns = flash_was_busy ? FLASH_SLACK_NS : WAKE_SLACK_NS;
    if (history->count++ >= timing->poll_limit &&
        now_ns - *oldest_ns < timing->poll_window_ns - slack_ns)
        NOTIFY(sink, now_ns, RULE_HOST_POLL_RATE,
               "{register} was read {n} times in {ns}; the limit is taken to be {n} in {ns}, "
               "beyond which a "
               "real gauge's watchdog may reset it. It updates once a second, so poll no faster",
               .values = {address & ~1, timing->poll_limit + 1, (double)(now_ns - *oldest_ns),
                          timing->poll_limit, (double)timing->poll_window_ns},
               .basis = EVIDENCE_ASSUMED, .key = "chip.timing.poll-limit");
    *oldest_ns = now_ns;
}
