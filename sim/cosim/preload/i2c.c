#include "sim/cosim/preload/i2c.h"

#include <errno.h>
#include <string.h>

static void fill(struct slot *slot, const struct i2c_msg *messages, unsigned count)
{
    struct slot_buffer *buffer = channel_buffer(client_channel(), slot);
    buffer->message_count = count;
    for (unsigned i = 0; i < count; i++) {
        const struct i2c_msg *message = &messages[i];
        buffer->messages[i] = (struct slot_message){.address = message->addr & 0x7F,
                                                    .read = message->flags & I2C_M_RD,
                                                    .counted = message->flags & I2C_M_RECV_LEN,
                                                    .length = message->len};
        if (!buffer->messages[i].read && message->len > 0)
            memcpy(channel_data(client_channel(), slot, i), message->buf, message->len);
    }
}

static int collect(const struct slot *slot, struct i2c_msg *messages, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        struct i2c_msg *message = &messages[i];
        const uint8_t *data = channel_data(client_channel(), slot, i);
        if (message->flags & I2C_M_RECV_LEN) {
            if (data[0] == 0 || data[0] > I2C_SMBUS_BLOCK_MAX)
                return EPROTO;
            message->len += data[0];
        }
        if ((message->flags & I2C_M_RD) && message->len > 0)
            memcpy(message->buf, data, message->len);
    }
    return 0;
}

int i2c_transfer(struct i2c_msg *messages, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (messages[i].len > 0 && !messages[i].buf)
            return EFAULT;
        if (messages[i].flags & I2C_M_TEN)
            return EAFNOSUPPORT;
    }
    struct slot *slot = client_take(SLOT_TRANSFER, client_channel()->now_ns);
    fill(slot, messages, count);
    client_post(slot);
    client_await(slot, false);
    int error = slot->error ? slot->error : collect(slot, messages, count);
    client_release(slot);
    return error;
}
