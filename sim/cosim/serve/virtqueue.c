#include "sim/cosim/serve/virtqueue.h"

#include <endian.h>
#include <inttypes.h>
#include <linux/virtio_ring.h>
#include <string.h>

static void *find_ring(const struct memory *memory, uint64_t address, size_t size, size_t alignment)
{
    void *ring = memory_find(memory, SPACE_FRONT_END, address, size);
    return (uintptr_t)ring % alignment == 0 ? ring : NULL;
}

bool virtqueue_locate(struct virtqueue *queue, const struct memory *memory, struct error *error)
{
    size_t size = queue->size, event_size = sizeof(uint16_t);
    if (size == 0)
        return fail(error, "the queue was started without a size");
    queue->memory = memory;
    queue->descriptors = find_ring(memory, queue->descriptors_address,
                                   size * sizeof(struct vring_desc), VRING_DESC_ALIGN_SIZE);
    queue->available =
        find_ring(memory, queue->available_address,
                  sizeof(struct vring_avail) + size * sizeof(uint16_t), VRING_AVAIL_ALIGN_SIZE);
    queue->used =
        find_ring(memory, queue->used_address,
                  sizeof(struct vring_used) + size * sizeof(struct vring_used_elem) + event_size,
                  VRING_USED_ALIGN_SIZE);
    return (queue->descriptors && queue->available && queue->used) ||
           fail(error, "a ring is misaligned or outside the shared memory; QEMU needs a memory "
                       "backend with share=on");
}

static uint16_t load(const uint16_t *field)
{
    return le16toh(__atomic_load_n(field, __ATOMIC_SEQ_CST));
}

bool virtqueue_count(struct virtqueue *queue, unsigned *count, struct error *error)
{
    uint16_t *kick_after = (uint16_t *)&queue->used->ring[queue->size];
    uint16_t end = load(&queue->available->idx);
    /* A chain that was added before the driver could see the request brings no kick. */
    for (unsigned tries = 0; tries <= queue->size; tries++) {
        uint16_t asked = end;
        __atomic_store_n(kick_after, htole16(asked), __ATOMIC_SEQ_CST);
        end = load(&queue->available->idx);
        if (end == asked)
            break;
    }
    *count = (uint16_t)(end - queue->next);
    return *count <= queue->size ||
           fail(error, "%u requests wait in a queue of %" PRIu32, *count, queue->size);
}

static bool add_buffer(struct chain *chain, bool writable, uint8_t *bytes, size_t size,
                       struct error *error)
{
    struct chain_part *part = writable ? &chain->writable : &chain->readable;
    if (!writable && chain->writable.count > 0)
        return fail(error, "a readable descriptor follows a writable one");
    if (part->count == CHAIN_MOST_BUFFERS)
        return fail(error, "a chain of descriptors loops, or has more than %d", CHAIN_MOST_BUFFERS);
    part->buffers[part->count].bytes = bytes;
    part->buffers[part->count++].size = size;
    part->size += size;
    return true;
}

bool virtqueue_peek(const struct virtqueue *queue, unsigned position, struct chain *chain,
                    struct error *error)
{
    *chain = (struct chain){
        .head = load(&queue->available->ring[(queue->next + position) % queue->size])};
    const uint8_t *table = queue->descriptors;
    size_t table_size = queue->size;
    bool indirect = false;
    for (size_t index = chain->head;;) {
        struct vring_desc descriptor;
        if (index >= table_size)
            return fail(error, "descriptor %zu is outside its table of %zu", index, table_size);
        memcpy(&descriptor, table + index * sizeof descriptor, sizeof descriptor);
        uint64_t address = le64toh(descriptor.addr);
        size_t size = le32toh(descriptor.len);
        unsigned flags = le16toh(descriptor.flags);
        uint8_t *bytes = memory_find(queue->memory, SPACE_GUEST, address, size);
        if (!bytes)
            return fail(error, "%zu bytes at 0x%" PRIx64 " are outside the shared memory", size,
                        address);
        chain->slots += !indirect;
        if (flags & VRING_DESC_F_INDIRECT) {
            if (indirect || (flags & VRING_DESC_F_NEXT) || size % sizeof descriptor != 0)
                return fail(error, "an indirect table is nested, chained or of a broken length");
            indirect = true;
            table = bytes;
            table_size = size / sizeof descriptor;
            index = 0;
            continue;
        }
        if (!add_buffer(chain, flags & VRING_DESC_F_WRITE, bytes, size, error))
            return false;
        if (!(flags & VRING_DESC_F_NEXT))
            return true;
        index = le16toh(descriptor.next);
    }
}

void virtqueue_give_back(struct virtqueue *queue, const struct chain *chains, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        queue->used->ring[queue->next++ % queue->size] =
            (struct vring_used_elem){htole32(chains[i].head), htole32(chains[i].written)};
    __atomic_store_n(&queue->used->idx, htole16(queue->next), __ATOMIC_SEQ_CST);
}

/* Where that offset lies. Cuts `size` down to what follows it in the same buffer. */
static uint8_t *find_piece(const struct chain_part *part, size_t offset, size_t *size)
{
    size_t i = 0;
    for (; offset >= part->buffers[i].size; i++)
        offset -= part->buffers[i].size;
    if (*size > part->buffers[i].size - offset)
        *size = part->buffers[i].size - offset;
    return part->buffers[i].bytes + offset;
}

void chain_read(const struct chain_part *part, size_t offset, void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        size_t length = size - done;
        const uint8_t *piece = find_piece(part, offset + done, &length);
        memcpy((uint8_t *)bytes + done, piece, length);
        done += length;
    }
}

void chain_write(const struct chain_part *part, size_t offset, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        size_t length = size - done;
        uint8_t *piece = find_piece(part, offset + done, &length);
        memcpy(piece, (const uint8_t *)bytes + done, length);
        done += length;
    }
}
