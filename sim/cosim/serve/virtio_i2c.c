#include "sim/cosim/serve/virtio_i2c.h"

#include <endian.h>
#include <linux/virtio_i2c.h>

enum { SEVEN_BIT_ADDRESS = 0xFE, STATUS_SIZE = sizeof(struct virtio_i2c_in_hdr) };

const struct device_feature virtio_i2c_feature = {VIRTIO_I2C_F_ZERO_LENGTH_REQUEST,
                                                  "VIRTIO_I2C_F_ZERO_LENGTH_REQUEST"};

/* False for a 10-bit address, an unknown flag, data that goes the wrong way, or too much of it. */
static bool add_message(struct i2c_group *group, const struct chain *chain, unsigned address,
                        unsigned long flags)
{
    size_t out_size = chain->readable.size - sizeof(struct virtio_i2c_out_hdr);
    size_t in_size = chain->writable.size - STATUS_SIZE;
    bool read = flags & VIRTIO_I2C_FLAGS_M_RD;
    struct i2c_message *message = &group->messages[group->message_count];
    uint8_t *data = group->message_count > 0 ? message[-1].data + message[-1].length : group->data;
    if ((address & ~(unsigned)SEVEN_BIT_ADDRESS) ||
        (flags & ~(VIRTIO_I2C_FLAGS_FAIL_NEXT | VIRTIO_I2C_FLAGS_M_RD)) ||
        (read ? out_size : in_size) > 0 ||
        out_size + in_size > (size_t)(group->data + GROUP_MOST_BYTES - data))
        return false;
    *message = (struct i2c_message){.address = (uint8_t)(address >> 1),
                                    .read = read,
                                    .length = out_size + in_size,
                                    .data = data};
    chain_read(&chain->readable, sizeof(struct virtio_i2c_out_hdr), data, out_size);
    return true;
}

bool virtio_i2c_take(struct virtqueue *queue, struct i2c_group *group, struct error *error)
{
    unsigned waiting, slots = 0;
    group->count = group->message_count = 0;
    if (!virtqueue_count(queue, &waiting, error))
        return false;
    for (unsigned i = 0; i < waiting; i++) {
        struct virtio_i2c_out_hdr header;
        if (i == GROUP_MOST_REQUESTS)
            return fail(error, "a group has more than %d requests", GROUP_MOST_REQUESTS);
        struct chain *chain = &group->chains[i];
        if (!virtqueue_peek(queue, i, chain, error))
            return false;
        if (chain->readable.size < sizeof header || chain->writable.size < STATUS_SIZE)
            return fail(error, "a request lacks its header or its status byte");
        chain_read(&chain->readable, 0, &header, sizeof header);
        unsigned long flags = le32toh(header.flags);
        if (group->message_count == i && add_message(group, chain, le16toh(header.addr), flags))
            group->message_count++;

        /* When the queue is full, Linux sends what it has of a group and waits for the answer. */
        enum { MOST_SLOTS_OF_A_REQUEST = 3 };
        slots += chain->slots;
        bool full = slots + (chain->slots == 1 ? 1 : MOST_SLOTS_OF_A_REQUEST) > queue->size;
        if (!(flags & VIRTIO_I2C_FLAGS_FAIL_NEXT) || (full && i + 1 == waiting)) {
            group->count = i + 1;
            break;
        }
    }
    return true;
}

void virtio_i2c_answer(struct virtqueue *queue, struct i2c_group *group, size_t succeeded)
{
    for (size_t i = 0; i < group->count; i++) {
        struct chain *chain = &group->chains[i];
        uint8_t status = i < succeeded ? VIRTIO_I2C_MSG_OK : VIRTIO_I2C_MSG_ERR;
        size_t in_size = chain->writable.size - STATUS_SIZE;
        if (i < succeeded)
            chain_write(&chain->writable, 0, group->messages[i].data, in_size);
        chain_write(&chain->writable, in_size, &status, STATUS_SIZE);
        /* It counts from the first writable byte, which a failed read leaves alone. */
        chain->written = i < succeeded || in_size == 0 ? (uint32_t)chain->writable.size : 0;
    }
    virtqueue_give_back(queue, group->chains, group->count);
}
