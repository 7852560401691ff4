#include "sim/cosim/exec/adapter.h"

#include <errno.h>

#include "sim/cosim/master/guest.h"

/* As the kernel's Documentation/i2c/fault-codes assigns them. */
static int error_of(enum bus_status status)
{
    switch (status) {
    case BUS_OK:
        return 0;
    case BUS_ADDRESS_NACK:
        return ENXIO;
    case BUS_STRETCH_LIMIT:
        return ETIMEDOUT;
    case BUS_STUCK:
        return EBUSY;
    case BUS_ARBITRATION_LOST:
        return EAGAIN;
    default:
        return EIO;
    }
}

/* I2C_TIMEOUT cannot make the master more patient than the scenario's hardware is. */
static void apply_timeout(struct session *session, int64_t timeout_ns)
{
    struct bench *bench = session_bench(session);
    if (timeout_ns == 0 || bus_busy(&bench->bus))
        return;
    struct bus_config config = bench->bus.config;
    config.stretch_limit_ns =
        min_ns(timeout_ns, session_scenario(session)->bench.bus.stretch_limit_ns);
    if (config.stretch_limit_ns != bench->bus.config.stretch_limit_ns)
        bus_configure(&bench->bus, bench->now_ns, &config);
}

bool adapter_transfer(struct session *session, struct channel *channel, struct slot *slot)
{
    struct i2c_message messages[I2C_RDWR_IOCTL_MAX_MSGS];
    size_t count = 0;
    /* A program with a stray pointer can write anything here. */
    for (; count < slot->message_count && count < I2C_RDWR_IOCTL_MAX_MSGS; count++) {
        struct slot_message given = slot->messages[count];
        size_t most_counted = given.counted ? I2C_SMBUS_BLOCK_MAX : 0;
        size_t room = CHANNEL_MESSAGE_BYTES - most_counted;
        messages[count] = (struct i2c_message){.address = given.address,
                                               .read = given.read,
                                               .length = given.length < room ? given.length : room,
                                               .data = channel_data(channel, slot, count),
                                               .most_counted = most_counted};
    }
    apply_timeout(session, channel->timeout_ns);
    struct bus_result result;
    int retries = channel->retries;
    do {
        if (!guest_i2c(session, messages, count, &result))
            return false;
    } while (result.status == BUS_ARBITRATION_LOST && retries-- > 0);
    slot->error = error_of(result.status);
    return true;
}
