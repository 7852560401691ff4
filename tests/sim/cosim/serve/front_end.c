#include "tests/sim/cosim/serve/front_end.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/check.h"

enum { PATIENCE_MS = 60000, RING_ALIGNMENT = 64, FIRST_BUFFER = 0x1000, FILE_OFFSET = 0x1000 };

struct front_end front_end_start(const char *options)
{
    const char *command =
        text_of("cd '%s' && exec '%s/bqsim' serve pack.yaml --vhost-user-i2c i2c.sock %s 2>errors",
                scratch_path(""), BINARY_DIR, options);
    const char *errors = scratch_file("errors", "");
    int input[2], output[2];
    assert_int_equal(pipe2(input, O_CLOEXEC), 0);
    assert_int_equal(pipe2(output, O_CLOEXEC), 0);
    pid_t server = fork();
    if (server == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(input[0], STDIN_FILENO);
        dup2(output[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", command, NULL);
        _exit(127);
    }
    close(input[0]);
    close(output[1]);
    for (int ms = 0; ms < PATIENCE_MS && !strchr(file_text(errors), '\n'); ms += 2)
        usleep(2000);
    assert_contains(file_text(errors), "waiting for a virtual machine");
    return (struct front_end){server, fdopen(input[1], "w"), fdopen(output[0], "r"), .socket = -1};
}

void front_end_connect(struct front_end *front)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", scratch_path("i2c.sock"));
    front->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(connect(front->socket, (struct sockaddr *)&address, sizeof address), 0);
}

uint64_t front_end_ask(struct front_end *front, uint32_t request, const void *payload, size_t size,
                       int file)
{
    enum { VERSION = 1, IS_REPLY = 4, NEEDS_REPLY = 8 };
    uint32_t header[] = {request, VERSION | NEEDS_REPLY, (uint32_t)size};
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof file)] = {0};
    struct iovec parts[] = {{header, sizeof header}, {(void *)payload, size}};
    struct msghdr packet = {.msg_iov = parts, .msg_iovlen = 2};
    if (file >= 0) {
        packet.msg_control = control;
        packet.msg_controllen = sizeof control;
        struct cmsghdr rights = {CMSG_LEN(sizeof file), SOL_SOCKET, SCM_RIGHTS};
        memcpy(control, &rights, sizeof rights);
        memcpy(control + CMSG_LEN(0), &file, sizeof file);
    }
    assert_int_equal(sendmsg(front->socket, &packet, MSG_NOSIGNAL), sizeof header + size);
    uint64_t reply;
    assert_int_equal(recv(front->socket, header, sizeof header, MSG_WAITALL), sizeof header);
    assert_memory_equal(header, ((uint32_t[]){request, VERSION | IS_REPLY, 8}), sizeof header);
    assert_int_equal(recv(front->socket, &reply, sizeof reply, MSG_WAITALL), sizeof reply);
    return reply;
}

static void tell(struct front_end *front, uint32_t request, uint64_t number, int file)
{
    assert_int_equal(front_end_ask(front, request, &number, sizeof number, file), 0);
}

void front_end_attach(struct front_end *front)
{
    front_end_connect(front);
    front->memory_file = memfd_create("guest", MFD_CLOEXEC);
    assert_int_equal(ftruncate(front->memory_file, FILE_OFFSET + MEMORY_SIZE), 0);
    uint8_t *file = mmap(NULL, FILE_OFFSET + MEMORY_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED,
                         front->memory_file, 0);
    front->memory = file + FILE_OFFSET;
    front->allocated = FIRST_BUFFER;
    front->kick = eventfd(0, EFD_CLOEXEC);
    front->call = eventfd(0, EFD_CLOEXEC);
    vring_init(&front->ring, QUEUE_SIZE, front->memory, RING_ALIGNMENT);

    /* Zero-length requests, indirect descriptors, event indices, protocol features, version 1. */
    uint64_t features = 1 | 1 << 28 | 1 << 29 | 1 << 30 | 1ULL << 32, reply_ack = 1 << 3;
    assert_int_equal(front_end_ask(front, 1, NULL, 0, -1), features);
    assert_true(front_end_ask(front, 15, NULL, 0, -1) & reply_ack);
    tell(front, 16, reply_ack, -1);
    tell(front, 2, features, -1);
    uint64_t table[] = {1, GUEST_BASE, MEMORY_SIZE, (uintptr_t)front->memory, FILE_OFFSET};
    assert_int_equal(front_end_ask(front, 5, table, sizeof table, front->memory_file), 0);
    tell(front, 8, (uint64_t)QUEUE_SIZE << 32, -1);
    uint64_t rings[] = {0, (uintptr_t)front->ring.desc, (uintptr_t)front->ring.used,
                        (uintptr_t)front->ring.avail, 0};
    assert_int_equal(front_end_ask(front, 9, rings, sizeof rings, -1), 0);
    tell(front, 13, 0, front->call);
    tell(front, 12, 0, front->kick);
    tell(front, 18, 1ULL << 32, -1);
}

static uint8_t *allocate(struct front_end *front, size_t size)
{
    uint8_t *bytes = front->memory + front->allocated;
    front->allocated += (size + 15) / 16 * 16;
    assert_true(front->allocated <= MEMORY_SIZE);
    return bytes;
}

static struct vring_desc describe(const struct front_end *front, const void *bytes, size_t size,
                                  uint16_t flags)
{
    size_t offset = (size_t)((const uint8_t *)bytes - front->memory);
    return (struct vring_desc){GUEST_BASE + offset, (uint32_t)size, flags, 0};
}

struct request front_end_add(struct front_end *front, uint16_t address, uint32_t flags,
                             const void *data, uint32_t size)
{
    uint8_t *header = memcpy(allocate(front, 8), (uint32_t[]){address, flags}, 8);
    struct request request = {allocate(front, size), allocate(front, 1), NULL};
    *request.status = 0xFF;
    if (data)
        memcpy(request.data, data, size);

    uint16_t head = front->next_descriptor, count = size ? 3 : 2;
    struct vring_desc *chain = front->ring.desc + head;
    if (front->indirect) {
        chain = (struct vring_desc *)allocate(front, count * sizeof *chain);
        front->ring.desc[head] =
            describe(front, chain, count * sizeof *chain, VRING_DESC_F_INDIRECT);
    }
    front->next_descriptor = (uint16_t)(head + (front->indirect ? 1 : count));
    assert_true(front->next_descriptor <= QUEUE_SIZE);
    chain[0] = describe(front, header, 8, 0);
    chain[1] = describe(front, request.data, size, data ? 0 : VRING_DESC_F_WRITE);
    chain[count - 1] = describe(front, request.status, 1, VRING_DESC_F_WRITE);
    for (int i = 0; i + 1 < count; i++) {
        chain[i].flags |= VRING_DESC_F_NEXT;
        chain[i].next = (uint16_t)((front->indirect ? 0 : head) + i + 1);
    }
    front->ring.avail->ring[front->added++ % QUEUE_SIZE] = head;
    request.descriptors = chain;
    return request;
}

void front_end_kick(struct front_end *front)
{
    __atomic_store_n(&front->ring.avail->idx, front->added, __ATOMIC_SEQ_CST);
    assert_int_equal(eventfd_write(front->kick, 1), 0);
}

void front_end_transfer(struct front_end *front)
{
    front_end_kick(front);
    do {
        eventfd_t count;
        assert_int_equal(poll(&(struct pollfd){front->call, POLLIN, 0}, 1, PATIENCE_MS), 1);
        assert_int_equal(eventfd_read(front->call, &count), 0);
    } while (__atomic_load_n(&front->ring.used->idx, __ATOMIC_SEQ_CST) != front->added);
    front->next_descriptor = 0;
}

const char *front_end_step(struct front_end *front, const char *step)
{
    char answer[2048];
    fprintf(front->steps, "%s\n", step);
    fflush(front->steps);
    assert_non_null(fgets(answer, sizeof answer, front->answers));
    return text_of("%s", answer);
}

struct command_result front_end_await(struct front_end *front)
{
    char out[16384] = "";
    int how;
    assert_true(fread(out, 1, sizeof out, front->answers) < sizeof out);
    assert_int_equal(waitpid(front->server, &how, 0), front->server);
    fclose(front->steps);
    fclose(front->answers);
    assert_true(WIFEXITED(how));
    return (struct command_result){WEXITSTATUS(how), text_of("%s", out),
                                   file_text(scratch_path("errors"))};
}

struct command_result front_end_leave(struct front_end *front)
{
    close(front->socket);
    return front_end_await(front);
}
