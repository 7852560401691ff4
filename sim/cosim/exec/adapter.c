#include "sim/cosim/exec/adapter.h"

bool adapter_transfer(struct master *master, struct channel *channel, struct slot *slot)
{
    struct i2c_message messages[I2C_RDWR_IOCTL_MAX_MSGS];
    size_t count = 0;
    const struct slot_buffer *buffer = channel_buffer(channel, slot);
    /* A program with a stray pointer can write anything here. */
    for (; count < buffer->message_count && count < I2C_RDWR_IOCTL_MAX_MSGS; count++) {
        struct slot_message given = buffer->messages[count];
        size_t most_counted = given.counted ? I2C_SMBUS_BLOCK_MAX : 0;
        size_t room = CHANNEL_MESSAGE_BYTES - most_counted;
        messages[count] = (struct i2c_message){.address = given.address,
                                               .read = given.read,
                                               .length = given.length < room ? given.length : room,
                                               .data = channel_data(channel, slot, count),
                                               .most_counted = most_counted};
    }
    /* I2C_TIMEOUT cannot make the master more patient than the scenario's hardware is. */
    int64_t timeout_ns = channel->timeout_ns;
    int64_t most_ns = session_scenario(master->session)->bench.bus.stretch_limit_ns;
    if (timeout_ns && !master_set_stretch_limit(master, min_ns(timeout_ns, most_ns)))
        return false;
    struct bus_result result;
    int retries = channel->retries;
    do {
        if (!master_i2c(master, messages, count, &result))
            return false;
    } while (result.status == BUS_ARBITRATION_LOST && retries-- > 0);
    slot->error = master_statuses[result.status].errno_value;
    return true;
}
