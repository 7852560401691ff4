/* A front end's messages and its guest's memory, into the back end over a socket pair. */
#include <fcntl.h>
#include <linux/virtio_ring.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/cosim/serve/vhost_user.h"
#include "sim/cosim/serve/virtio_i2c.h"
#include "tests/fuzz/fuzz.h"

/* An action is the low three bits of a byte, and the other five are its argument. */
enum action { START, MESSAGE, BYTES, POKE, DESCRIBE, OFFER, SERVE, RESIZE, ACTION_COUNT };
enum { PAGE = 0x1000, MEMORY_SIZE = 32 * PAGE, AVAILABLE = PAGE, USED = 2 * PAGE };
enum { MOST_FILES = MEMORY_MOST_REGIONS + 2, WATCHED_FILES = 48, MOST_GROUPS = 8 };

struct machine {
    const uint8_t *data;
    size_t size;
    int socket, memory, event;
    uint16_t offered;
    bool failed; /* the run would have ended */
    struct vhost_user link;
};

static uint8_t take(struct machine *machine)
{
    return fuzz_take_byte(&machine->data, &machine->size);
}

static void take_bytes(struct machine *machine, void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((uint8_t *)bytes)[i] = take(machine);
}

static void send_bytes(struct machine *machine, void *bytes, size_t size, int file, size_t copies)
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(MOST_FILES * sizeof file)] = {0};
    struct cmsghdr rights = {CMSG_LEN(copies * sizeof file), SOL_SOCKET, SCM_RIGHTS};
    memcpy(control, &rights, sizeof rights);
    for (size_t i = 0; i < copies; i++)
        memcpy(control + CMSG_LEN(i * sizeof file), &file, sizeof file);
    struct msghdr packet = {.msg_iov = &(struct iovec){bytes, size},
                            .msg_iovlen = 1,
                            .msg_control = control,
                            .msg_controllen = copies ? CMSG_SPACE(copies * sizeof file) : 0};
    sendmsg(machine->socket, &packet, MSG_NOSIGNAL);
    struct error error = {0};
    machine->failed = machine->failed || machine->link.gone ||
                      !fuzz_accepted(vhost_user_receive(&machine->link, &error), &error);
}

static void send_message(struct machine *machine, struct vhost_message message, int file,
                         size_t copies)
{
    message.flags |= 1;
    send_bytes(machine, &message, offsetof(struct vhost_message, number) + message.size, file,
               copies);
}

/* The numbers are the vhost-user document's: memory, size, rings, kick, call, enable. */
static void start(struct machine *machine, uint32_t queue_size)
{
    struct vhost_message table = {5, .size = 40, .table = {1, .regions = {{.size = MEMORY_SIZE}}}};
    struct vhost_message rings = {9, .size = 40, .rings = {.used = USED, .available = AVAILABLE}};
    send_message(machine, table, machine->memory, 1);
    send_message(machine, (struct vhost_message){8, .size = 8, .state = {0, queue_size}}, -1, 0);
    send_message(machine, rings, -1, 0);
    send_message(machine, (struct vhost_message){12, .size = 8}, machine->event, 1);
    send_message(machine, (struct vhost_message){13, .size = 8}, machine->event, 1);
    send_message(machine, (struct vhost_message){18, .size = 8, .state = {0, 1}}, -1, 0);
}

static void send_anything(struct machine *machine, enum action action, unsigned argument)
{
    struct vhost_message message = {.request = argument};
    unsigned files = take(machine);
    int file = files % 2 ? machine->event : machine->memory;
    size_t copies = files / 2 % (MOST_FILES + 1);
    if (action == BYTES) {
        take_bytes(machine, &message, argument + 1);
        send_bytes(machine, &message, argument + 1, file, copies);
        return;
    }
    message.flags = take(machine) & ~3U;
    message.size = take(machine);
    take_bytes(machine, (char *)&message + offsetof(struct vhost_message, number), message.size);
    send_message(machine, message, file, copies);
}

static void put(const struct machine *machine, size_t offset, const void *bytes, size_t size)
{
    fuzz_assert(pwrite(machine->memory, bytes, size, (off_t)offset) == (ssize_t)size);
}

/* The start of one of the first four pages: the descriptors, the two rings, or data. */
static size_t take_offset(struct machine *machine)
{
    unsigned place = take(machine);
    return (size_t)(place % 4) * PAGE + (size_t)(place / 4) * sizeof(uint64_t);
}

static void poke(struct machine *machine, size_t count)
{
    uint8_t bytes[UINT8_MAX];
    size_t offset = take_offset(machine);
    take_bytes(machine, bytes, count);
    put(machine, offset, bytes, count);
}

static void describe(struct machine *machine, size_t index)
{
    struct vring_desc descriptor = {.addr = take_offset(machine)};
    unsigned flags = take(machine);
    descriptor.len = (uint32_t)take(machine) << (flags >> 4);
    descriptor.flags = flags & 0xF;
    descriptor.next = take(machine);
    put(machine, index * sizeof descriptor, &descriptor, sizeof descriptor);
}

static void offer(struct machine *machine, uint16_t head)
{
    uint32_t size = machine->link.queue.size ? machine->link.queue.size : 1;
    for (unsigned left = 1 + take(machine); left > 0; left--)
        put(machine,
            AVAILABLE + sizeof(struct vring_avail) + machine->offered++ % size * sizeof head, &head,
            sizeof head);
    put(machine, AVAILABLE + offsetof(struct vring_avail, idx), &machine->offered,
        sizeof machine->offered);
}

static bool serve_group(struct machine *machine, unsigned succeeded)
{
    static struct i2c_group group;
    struct vhost_user *link = &machine->link;
    struct error error = {0};
    machine->failed = !fuzz_accepted(virtqueue_locate(&link->queue, &link->memory, &error) &&
                                         virtio_i2c_take(&link->queue, &group, &error) &&
                                         memory_check(&link->memory, &error),
                                     &error);
    if (machine->failed || group.count == 0)
        return false;
    fuzz_assert(group.message_count <= group.count);
    for (unsigned i = 0; i < group.message_count; i++)
        fuzz_assert(group.messages[i].address < 0x80 &&
                    group.messages[i].data + group.messages[i].length <=
                        group.data + sizeof group.data);
    virtio_i2c_answer(&link->queue, &group, succeeded % (group.message_count + 1));
    vhost_user_call(link);
    return true;
}

static void serve(struct machine *machine, unsigned succeeded)
{
    if (vhost_user_is_running(&machine->link))
        vhost_user_take_kick(&machine->link);
    for (int i = 0; i < MOST_GROUPS && vhost_user_is_running(&machine->link); i++)
        if (!serve_group(machine, succeeded))
            break;
}

static void act(struct machine *machine, enum action action, unsigned argument)
{
    if (action == START)
        start(machine, 1U << argument % 9);
    else if (action == MESSAGE || action == BYTES)
        send_anything(machine, action, argument);
    else if (action == POKE)
        poke(machine, argument + 1);
    else if (action == DESCRIBE)
        describe(machine, argument);
    else if (action == OFFER)
        offer(machine, (uint16_t)argument);
    else if (action == SERVE)
        serve(machine, argument);
    else
        fuzz_assert(ftruncate(machine->memory, (off_t)argument * PAGE) == 0);
}

static unsigned count_open_files(void)
{
    unsigned count = 0;
    for (int file = 0; file < WATCHED_FILES; file++)
        count += fcntl(file, F_GETFD) >= 0;
    return count;
}

void fuzz_vhost(const uint8_t *data, size_t size)
{
    unsigned open_files = count_open_files();
    int pair[2];
    fuzz_assert(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair) == 0);
    struct machine machine = {data, size, pair[0], memfd_create("guest", 0),
                              eventfd(0, EFD_NONBLOCK)};
    fuzz_assert(ftruncate(machine.memory, MEMORY_SIZE) == 0);
    vhost_user_init(&machine.link, virtio_i2c_feature);
    machine.link.socket = pair[1];
    while (machine.size > 0 && !machine.failed) {
        unsigned byte = take(&machine);
        act(&machine, byte % ACTION_COUNT, byte / ACTION_COUNT);
    }
    vhost_user_close(&machine.link);
    close(machine.socket);
    close(machine.memory);
    close(machine.event);
    fuzz_assert(count_open_files() == open_files);
}
