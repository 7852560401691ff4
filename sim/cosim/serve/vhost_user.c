#include "sim/cosim/serve/vhost_user.h"

#include <errno.h>
#include <inttypes.h>
#include <linux/virtio_config.h>
#include <linux/virtio_ring.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "models/core/numbers.h"

enum vhost_request {
    GET_FEATURES = 1,
    SET_FEATURES = 2,
    SET_OWNER = 3,
    RESET_OWNER = 4,
    SET_MEM_TABLE = 5,
    SET_VRING_NUM = 8,
    SET_VRING_ADDR = 9,
    SET_VRING_BASE = 10,
    GET_VRING_BASE = 11,
    SET_VRING_KICK = 12,
    SET_VRING_CALL = 13,
    SET_VRING_ERR = 14,
    GET_PROTOCOL_FEATURES = 15,
    SET_PROTOCOL_FEATURES = 16,
    SET_VRING_ENABLE = 18,
    SET_BACKEND_REQ_FD = 21
};

enum { VERSION = 1, VERSION_MASK = 3, IS_REPLY = 1 << 2, NEEDS_REPLY = 1 << 3 };
enum { HEADER_SIZE = offsetof(struct vhost_message, number), QUEUE_MASK = 0xFF };
enum { HAS_PROTOCOL_FEATURES = 1 << 30, REPLY_ACK = 1 << 3, BACKEND_REQ = 1 << 5 };

/* User-Mode Linux 6.1 gets an interrupt for the queue only along with BACKEND_REQ. */
static const uint64_t protocol_features = REPLY_ACK | BACKEND_REQ;
static const uint64_t transport_features = HAS_PROTOCOL_FEATURES | 1ULL << VIRTIO_F_VERSION_1 |
                                           1ULL << VIRTIO_RING_F_INDIRECT_DESC |
                                           1ULL << VIRTIO_RING_F_EVENT_IDX;

void vhost_user_init(struct vhost_user *link, struct device_feature required)
{
    *link = (struct vhost_user){
        .socket = -1, .kick = -1, .call = -1, .requests = -1, .required = required};
}

static void replace_file(int *kept, int file)
{
    if (*kept >= 0)
        close(*kept);
    *kept = file;
}

static int take_file(struct vhost_user *link)
{
    return link->file_count > 0 ? link->files[--link->file_count] : -1;
}

static void forget_message(struct vhost_user *link)
{
    while (link->file_count > 0)
        close(take_file(link));
    link->received = 0;
}

void vhost_user_close(struct vhost_user *link)
{
    forget_message(link);
    memory_clear(&link->memory);
    replace_file(&link->socket, -1);
    replace_file(&link->kick, -1);
    replace_file(&link->call, -1);
    replace_file(&link->requests, -1);
}

/* Sends the first 8 bytes of the message's payload. */
static void reply(struct vhost_user *link)
{
    struct vhost_message *message = &link->message;
    message->flags = VERSION | IS_REPLY;
    message->size = sizeof message->number;
    size_t size = HEADER_SIZE + message->size;
    ssize_t sent = send(link->socket, message, size, MSG_NOSIGNAL | MSG_DONTWAIT);
    link->gone |= sent != (ssize_t)size;
    link->replies_unread |= sent < 0 && errno == EAGAIN;
}

static void reply_number(struct vhost_user *link, uint64_t number)
{
    link->message.number = number;
    reply(link);
}

static bool has_size(const struct vhost_message *message, size_t size, struct error *error)
{
    return message->size >= size ||
           fail(error, "message %" PRIu32 " has %" PRIu32 " bytes, and needs %zu", message->request,
                message->size, size);
}

static bool set_memory(struct vhost_user *link, struct error *error)
{
    const struct vhost_message *message = &link->message;
    size_t count = link->file_count;
    if (!has_size(message, sizeof(uint64_t) + count * sizeof(struct memory_region), error))
        return false;
    if (message->table.count != count)
        return fail(error, "%" PRIu32 " regions of memory came with %zu files",
                    message->table.count, count);
    memory_clear(&link->memory);
    for (size_t i = 0; i < count; i++) {
        struct memory_region region = message->table.regions[i];
        if (!memory_add(&link->memory, &region, link->files[i], error))
            return false;
    }
    return true;
}

bool vhost_user_check_features(const struct vhost_user *link, struct error *error)
{
    return (link->features & 1ULL << link->required.bit) ||
           fail(error, "its driver did not negotiate %s, which the virtio specification requires",
                link->required.name);
}

/* QEMU passes on whatever its guest accepts, offered here or not, so others are let through. */
static bool set_features(struct vhost_user *link, uint64_t features, struct error *error)
{
    link->enabled |= !(features & HAS_PROTOCOL_FEATURES);
    link->features = features;
    if (features & 1ULL << VIRTIO_F_RING_PACKED)
        return fail(error, "packed queues were not offered");
    return vhost_user_check_features(link, error);
}

static bool set_up_queue(struct vhost_user *link, struct error *error)
{
    struct vhost_message *message = &link->message;
    struct virtqueue *queue = &link->queue;
    uint32_t request = message->request, value = message->state.value;
    if (!has_size(message, request == SET_VRING_ADDR ? sizeof message->rings : sizeof(uint64_t),
                  error))
        return false;
    bool passes_file = request >= SET_VRING_KICK && request <= SET_VRING_ERR;
    uint64_t index = passes_file ? message->number & QUEUE_MASK : message->state.queue;
    if (index != 0)
        return fail(error, "there is no queue %" PRIu64, index);
    switch (request) {
    case SET_VRING_NUM:
        if (value == 0 || value > VIRTQUEUE_LARGEST || (value & (value - 1)))
            return fail(error, "a queue's size is a power of 2 up to %d, not %" PRIu32,
                        VIRTQUEUE_LARGEST, value);
        queue->size = value;
        break;
    case SET_VRING_ADDR:
        queue->descriptors_address = message->rings.descriptors;
        queue->available_address = message->rings.available;
        queue->used_address = message->rings.used;
        break;
    case SET_VRING_BASE:
        queue->next = (uint16_t)value;
        break;
    case GET_VRING_BASE:
        replace_file(&link->kick, -1);
        message->state.value = queue->next;
        reply(link);
        break;
    case SET_VRING_KICK:
        replace_file(&link->kick, take_file(link));
        return link->kick >= 0 || fail(error, "the queue needs a file for its kicks");
    case SET_VRING_CALL:
        replace_file(&link->call, take_file(link));
        break;
    case SET_VRING_ENABLE:
        link->enabled = value != 0;
        break;
    default: /* SET_VRING_ERR: an error ends the run, so its file is not needed */
        break;
    }
    return true;
}

static bool handle_message(struct vhost_user *link, struct error *error)
{
    const struct vhost_message *message = &link->message;
    switch (message->request) {
    case GET_FEATURES:
        reply_number(link, transport_features | 1ULL << link->required.bit);
        return true;
    case GET_PROTOCOL_FEATURES:
        reply_number(link, protocol_features);
        return true;
    case SET_FEATURES:
        return has_size(message, sizeof(uint64_t), error) &&
               set_features(link, message->number, error);
    case SET_OWNER:
    case SET_PROTOCOL_FEATURES:
        return true;
    case RESET_OWNER:
        replace_file(&link->kick, -1);
        return true;
    case SET_BACKEND_REQ_FD:
        replace_file(&link->requests, take_file(link));
        return true;
    case SET_MEM_TABLE:
        return set_memory(link, error);
    case SET_VRING_NUM:
    case SET_VRING_ADDR:
    case SET_VRING_BASE:
    case GET_VRING_BASE:
    case SET_VRING_KICK:
    case SET_VRING_CALL:
    case SET_VRING_ERR:
    case SET_VRING_ENABLE:
        return set_up_queue(link, error);
    default:
        return fail(error, "message %" PRIu32 " belongs to no feature that was offered",
                    message->request);
    }
}

/* Reads towards that many bytes of the message, and keeps the files that come with them. */
static void receive_up_to(struct vhost_user *link, size_t size)
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof link->files)];
    struct iovec rest = {(char *)&link->message + link->received, size - link->received};
    struct msghdr packet = {.msg_iov = &rest,
                            .msg_iovlen = 1,
                            .msg_control = control,
                            .msg_controllen = sizeof control};
    ssize_t count = recvmsg(link->socket, &packet, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
    if (count <= 0) {
        link->gone = count == 0 || (errno != EAGAIN && errno != EINTR);
        return;
    }
    link->received += (size_t)count;
    const struct cmsghdr *rights = CMSG_FIRSTHDR(&packet);
    if (!rights || rights->cmsg_type != SCM_RIGHTS)
        return;
    for (size_t at = 0; CMSG_LEN(at) < rights->cmsg_len; at += sizeof(int)) {
        int file;
        memcpy(&file, CMSG_DATA(rights) + at, sizeof file);
        if (link->file_count < COUNT_OF(link->files))
            link->files[link->file_count++] = file;
        else
            close(file);
    }
}

static bool can_go_on(const struct vhost_user *link, struct error *error)
{
    return !link->gone || link->received == 0 || fail(error, "it left in the middle of a message");
}

bool vhost_user_receive(struct vhost_user *link, struct error *error)
{
    const struct vhost_message *message = &link->message;
    if (link->received < HEADER_SIZE)
        receive_up_to(link, HEADER_SIZE);
    if (link->received < HEADER_SIZE)
        return can_go_on(link, error);
    if ((message->flags & VERSION_MASK) != VERSION || message->size > sizeof message->table)
        return fail(error, "what it sent is not a message of vhost-user version %d", VERSION);
    size_t size = HEADER_SIZE + message->size;
    if (link->received < size)
        receive_up_to(link, size);
    if (link->received < size)
        return can_go_on(link, error);
    bool handled = handle_message(link, error);
    /* A reply of the request's own has cleared the flag. */
    if (message->flags & NEEDS_REPLY)
        reply_number(link, !handled);
    forget_message(link);
    return handled && (!link->replies_unread || fail(error, "it does not read its replies"));
}

bool vhost_user_is_running(const struct vhost_user *link)
{
    return link->kick >= 0 && link->enabled && !link->gone;
}

void vhost_user_take_kick(struct vhost_user *link)
{
    uint64_t count;
    ssize_t size = read(link->kick, &count, sizeof count);
    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
        replace_file(&link->kick, -1);
}

void vhost_user_call(const struct vhost_user *link)
{
    /* A file that is full has an interrupt pending already. */
    struct pollfd call = {.fd = link->call, .events = POLLOUT};
    if (poll(&call, 1, 0) > 0 && call.revents == POLLOUT)
        eventfd_write(link->call, 1);
}
