/* host.poll-rate. The bytes of a word count as one read, and so does an HDQ host's check of them.
 */
#include "models/chips/impedance_track/firmware.h"

#define REREAD_NS (8 * NS_PER_MS)
/* A host that keeps exactly to the limit is not blamed for the gauge's own delays. */
#define WAKE_SLACK_NS (20 * NS_PER_MS)
#define FLASH_SLACK_NS (200 * NS_PER_MS)

enum { FIRST_EXTENDED_COMMAND = 0x3A };

static bool continues_a_read(const struct it *it, int64_t now_ns, uint8_t address)
{
    const struct it_port *port = &it->port;
    if (address != (port->read_address ^ 1) || port->read_bytes == 0)
        return false;
    bool rereads = it->interface == BUS_HDQ && now_ns - port->read_ns < REREAD_NS;
    return port->read_bytes < (rereads ? 4 : 2);
}

void it_count_read(struct it *it, int64_t now_ns, uint8_t address)
{
    struct it_port *port = &it->port;
    bool continues = continues_a_read(it, now_ns, address);
    port->read_bytes = continues ? (uint8_t)(port->read_bytes + 1) : 1;
    port->read_address = address;
    port->read_ns = now_ns;
    if (continues || address >= FIRST_EXTENDED_COMMAND || it->word_at[address] <= WORD_CONTROL)
        return;

    const struct assumed_timing *timing = &it->chip.timing;
    struct read_history *history = &port->history[address / 2];
    int64_t *oldest_ns = &history->times_ns[history->count % timing->poll_limit];
    bool flash_was_busy = it->memory.busy_ns + FLASH_SLACK_NS > *oldest_ns && it->memory.busy_ns;
    int64_t slack_ns = flash_was_busy ? FLASH_SLACK_NS : WAKE_SLACK_NS;
    if (history->count++ >= timing->poll_limit &&
        now_ns - *oldest_ns < timing->poll_window_ns - slack_ns)
        IT_NOTIFY(it, now_ns, RULE_HOST_POLL_RATE,
                  "{register} was read {n} times in {ns}; the limit is {n} in {ns}, beyond which a "
                  "real gauge's watchdog may reset it. It updates once a second, so poll no faster",
                  .values = {address & ~1, timing->poll_limit + 1, (double)(now_ns - *oldest_ns),
                             timing->poll_limit, (double)timing->poll_window_ns});
    *oldest_ns = now_ns;
}
