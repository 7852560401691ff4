/* `bqsim serve`. Message numbers and layouts are those of the vhost-user and virtio documents. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/sim/cosim/serve/front_end.h"
#include "tests/support/check.h"

/* The bq27500's AtRate, at 0x02, keeps what is written to it; its Voltage is at 0x08. */
#define SCENARIO                                                                                   \
    "cell: {model: supply, voltage: 3.8 V}\n"                                                      \
    "chip: {part: bq27500, preset: golden, tolerance: ideal}\n"

enum { GAUGE = 0x55 << 1, NOBODY = 0x56 << 1, OK = 0, ERR = 1 };

static struct front_end start(const char *options)
{
    scratch_file("pack.yaml", SCENARIO);
    return front_end_start(options);
}

static struct front_end start_stepped(const char *options)
{
    struct front_end front = start(text_of("--stepped %s", options));
    front_end_attach(&front);
    assert_string_equal(front_end_step(&front, "wait: 5 s"), "ok 5.000000\n");
    return front;
}

static unsigned read_word(struct front_end *front, uint8_t command)
{
    struct request write = front_end_add(front, GAUGE, FAIL_NEXT, &command, 1);
    struct request read = front_end_add(front, GAUGE, READ, NULL, 2);
    front_end_transfer(front);
    assert_int_equal(*write.status, OK);
    assert_int_equal(*read.status, OK);
    return read.data[0] + 256U * read.data[1];
}

static void expect_end(struct command_result result, int status, const char *message)
{
    assert_contains(text_of("%s%s", result.out, result.err), message);
    assert_int_equal(result.status, status);
}

TEST(a_group_is_one_transaction_on_the_wires)
{
    struct front_end front = start_stepped("-o out --strict");
    assert_near(read_word(&front, 0x08), 3800, 2);
    assert_memory_equal(front.ring.used->ring, ((uint32_t[]){0, 1, 3, 3}), 16);
    front_end_step(&front, "wait: 1 ms");
    assert_int_equal(front_end_leave(&front).status, 0);
    struct command_result decoded = shell(
        "bqsim export out --vcd bus.vcd --from 4.999s >&2 && sigrok-cli -i bus.vcd -I "
        "vcd:downsample=500:compress=1000 -P i2c:scl=SCL:sda=SDA -A i2c=start:repeat-start:stop");
    assert_string_equal(decoded.out, "i2c-1: Start\ni2c-1: Start repeat\ni2c-1: Stop\n");
}

TEST(a_nack_fails_the_rest_of_its_group_only)
{
    struct front_end front = start_stepped("");
    front.indirect = true;
    struct request requests[] = {
        front_end_add(&front, GAUGE, FAIL_NEXT, "\x02\x11", 2),
        front_end_add(&front, NOBODY, FAIL_NEXT, "\x02", 1),
        front_end_add(&front, GAUGE, 0, "\x02\x22", 2),
        front_end_add(&front, GAUGE, 0, "\x03\x01", 2),
    };
    front_end_transfer(&front);
    for (int i = 0; i < 4; i++)
        assert_int_equal(*requests[i].status, i == 1 || i == 2 ? ERR : OK);
    assert_int_equal(read_word(&front, 0x02), 0x0111);
    assert_int_equal(front_end_leave(&front).status, 0);
}

TEST(requests_without_data_probe_and_unsupported_ones_fail)
{
    const struct {
        uint16_t address;
        uint32_t flags;
        const char *data;
        uint32_t size;
        int status;
    } cases[] = {
        {GAUGE, 0, "", 0, OK},         {NOBODY, 0, "", 0, ERR},    {NOBODY, READ, NULL, 0, ERR},
        {0x55F0, 0, "\x02", 1, ERR},   {GAUGE, 4, "\x02", 1, ERR}, {GAUGE, 0, NULL, 1, ERR},
        {GAUGE, READ, "\x02", 1, ERR}, {GAUGE | 1, 0, "", 0, ERR}, {GAUGE, 0, "\x02", 1, OK},
    };
    struct front_end front = start_stepped("");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct request request =
            front_end_add(&front, cases[i].address, cases[i].flags, cases[i].data, cases[i].size);
        front_end_transfer(&front);
        assert_int_equal(*request.status, cases[i].status);
    }
    assert_int_equal(front_end_leave(&front).status, 0);
}

TEST(a_request_may_be_cut_into_descriptors_anywhere)
{
    struct front_end front = start_stepped("");
    struct request write = front_end_add(&front, GAUGE, FAIL_NEXT, "xxxxx", 5);
    memcpy(write.data, (uint8_t[]){FAIL_NEXT, 0, 0, 0, 0x08}, 5);
    write.descriptors[0].len = 4;
    struct request read = front_end_add(&front, GAUGE, READ, NULL, 3);
    read.data[2] = 0xFF;
    read.descriptors[1].flags = VRING_DESC_F_WRITE;
    front_end_transfer(&front);
    assert_near(read.data[0] + 256 * read.data[1], 3800, 2);
    assert_int_equal(read.data[2], OK);
    assert_int_equal(front_end_leave(&front).status, 0);
}

TEST(half_a_group_waits_unless_it_fills_the_queue)
{
    struct front_end front = start_stepped("");
    struct request first = front_end_add(&front, GAUGE, FAIL_NEXT, "\x08", 1);
    front_end_kick(&front);
    front_end_step(&front, "");
    assert_string_equal(front_end_step(&front, ""), "ok 5.000000\n");
    assert_int_equal(*first.status, 0xFF);
    /* With event indices, the driver kicks only if the device has asked for this chain. */
    assert_memory_equal(&front.ring.used->ring[QUEUE_SIZE], "\x01\x00", 2);
    struct request second = front_end_add(&front, GAUGE, READ | FAIL_NEXT, NULL, 2);
    front_end_transfer(&front);
    assert_int_equal(*second.status, OK);
    assert_int_equal(front_end_leave(&front).status, 0);
}

TEST(a_stopped_queue_resumes_and_its_indices_wrap)
{
    struct front_end front = start_stepped("");
    read_word(&front, 0x08);
    assert_int_equal(front_end_ask(&front, 11, (uint32_t[]){0, 0}, 8, -1), 2ULL << 32);
    front.ring.avail->idx = front.ring.used->idx = front.added = 0xFFFF;
    assert_int_equal(front_end_ask(&front, 10, (uint32_t[]){0, 0xFFFF}, 8, -1), 0);
    assert_int_equal(front_end_ask(&front, 12, (uint32_t[]){0, 0}, 8, front.kick), 0);
    assert_near(read_word(&front, 0x08), 3800, 2);
    assert_int_equal(front_end_leave(&front).status, 0);
}

TEST(bad_descriptors_end_the_run_with_the_cause)
{
    enum { NEXT = VRING_DESC_F_NEXT, WRITE = VRING_DESC_F_WRITE, TABLE = VRING_DESC_F_INDIRECT };
    const struct {
        int index;
        struct vring_desc descriptor;
        const char *message;
    } cases[] = {
        {1, {GUEST_BASE - 1, 2, NEXT, 2}, "2 bytes at 0x3fffffff are outside the shared memory"},
        {1, {GUEST_BASE + MEMORY_SIZE - 1, 2, NEXT, 2}, "outside the shared memory"},
        {1, {UINT64_MAX, UINT32_MAX, NEXT, 2}, "outside the shared memory"},
        {1, {GUEST_BASE, 1, NEXT, QUEUE_SIZE}, "descriptor 8 is outside its table of 8"},
        {1, {GUEST_BASE, 1, NEXT, 1}, "loops"},
        {0, {GUEST_BASE, 8, NEXT | WRITE, 1}, "a readable descriptor follows a writable one"},
        {0, {GUEST_BASE, 7, NEXT, 2}, "lacks its header or its status byte"},
        {2, {GUEST_BASE, 1, 0, 0}, "lacks its header or its status byte"},
        {0, {GUEST_BASE, 16, TABLE, 0}, "an indirect table is nested"},
        {0, {GUEST_BASE + 16, 17, TABLE, 0}, "of a broken length"},
        {0, {GUEST_BASE, 0, TABLE, 0}, "descriptor 0 is outside its table of 0"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct front_end front = start("");
        front_end_attach(&front);
        front_end_add(&front, GAUGE, 0, "\x08", 1).descriptors[cases[i].index] =
            cases[i].descriptor;
        front_end_kick(&front);
        expect_end(front_end_await(&front), 1, cases[i].message);
    }
    struct front_end front = start("");
    front_end_attach(&front);
    front.added = QUEUE_SIZE + 1;
    front_end_kick(&front);
    expect_end(front_end_await(&front), 1, "9 requests wait in a queue of 8");
}

TEST(bad_messages_end_the_run_with_the_cause)
{
    const struct {
        uint32_t request, size;
        uint64_t payload[5];
        const char *message;
    } cases[] = {
        {99, 0, {0}, "message 99 belongs to no feature"},
        {2, 4, {0}, "message 2 has 4 bytes, and needs 8"},
        {2, 8, {1ULL << 34}, "packed queues"},
        {8, 8, {6ULL << 32}, "a power of 2 up to 32768, not 6"},
        {8, 8, {1}, "there is no queue 1"},
        {5, 40, {2}, "2 regions of memory came with 1 files"},
        {5, 40, {1, 0, 1 << 20}, "past the end of its file"},
        {5, 40, {1, 0, 2, 0, UINT64_MAX}, "past the end of its file"},
        {9, 40, {0, 16, 32, 48}, "a ring is misaligned or outside the shared memory"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct front_end front = start("");
        front_end_attach(&front);
        front_end_ask(&front, cases[i].request, cases[i].payload, cases[i].size, front.memory_file);
        expect_end(front_end_await(&front), 1, cases[i].message);
    }
    struct front_end front = start("");
    front_end_connect(&front);
    assert_int_equal(write(front.socket, "not vhost-user", 14), 14);
    expect_end(front_end_await(&front), 1, "not a message of vhost-user");
}

TEST(memory_that_shrinks_ends_the_run_and_keeps_its_outputs)
{
    /* The file's second page holds the rings, and its third the buffers. */
    for (off_t size = 0; size <= 0x2000; size += 0x2000) {
        struct front_end front = start_stepped(text_of("-o shrunk%d", (int)size));
        read_word(&front, 0x08);
        front_end_add(&front, GAUGE, 0, "\x08", 1);
        assert_int_equal(ftruncate(front.memory_file, size), 0);
        if (size)
            front.ring.avail->idx = front.added;
        assert_int_equal(eventfd_write(front.kick, 1), 0);
        expect_end(front_end_await(&front), 1, "the shared memory has shrunk");
        assert_contains(file_text(scratch_path(text_of("shrunk%d/report.json", (int)size))),
                        "has shrunk");
    }
}

TEST(a_restored_run_is_served_from_its_saved_time)
{
    scratch_file("age.yaml", "cell: supply\nchip: bq27200\nsteps: [set: {voltage: 0 V}, "
                             "wait: 30000 d, set: {voltage: 3.8 V}, wait: 10 s, save: late.json]");
    assert_int_equal(shell("bqsim run age.yaml").status, 0);
    scratch_file("pack.yaml", "restore: late.json\nduration: 1 h\n");
    struct front_end front = front_end_start("--stepped");
    front_end_attach(&front);
    assert_string_equal(front_end_step(&front, "wait: 5 s"), "ok 2592000015.000000\n");
    assert_near(read_word(&front, 0x08), 3800, 25);
    assert_contains(front_end_step(&front, "wait: 2 h"), "over 2592003610.000000");
    front_end_await(&front);

    front = front_end_start("--speed 1000000");
    front_end_connect(&front);
    expect_end(front_end_await(&front), 0, "1 h");
}

/* The virtio specification says that the device must reject it. */
TEST(a_driver_without_zero_length_requests_is_rejected)
{
    const char *message = "did not negotiate VIRTIO_I2C_F_ZERO_LENGTH_REQUEST";
    struct front_end front = start("");
    front_end_connect(&front);
    assert_int_not_equal(front_end_ask(&front, 2, &(uint64_t){1ULL << 32}, 8, -1), 0);
    expect_end(front_end_await(&front), 1, message);

    front = start("");
    front_end_connect(&front);
    front_end_ask(&front, 12, &(uint64_t){0}, 8, eventfd(1, EFD_CLOEXEC));
    front_end_ask(&front, 18, &(uint64_t){1ULL << 32}, 8, -1);
    expect_end(front_end_await(&front), 1, message);
}

TEST(what_the_guest_left_out_is_in_the_verdict_or_the_advice)
{
    struct front_end front = start_stepped("");
    expect_end(front_end_leave(&front), 0, "host.no-traffic");

    scratch_file("pack.yaml", SCENARIO "steps: [wait: 1 h, expect: time > 1 s]\n");
    front = front_end_start("--stepped");
    front_end_attach(&front);
    expect_end(front_end_leave(&front), 1, "time > 1 s");

    front =
        start("--stepped --set host.start=5s --set chip.part=bq27542-g1 --set bus.speed=400kHz");
    front_end_attach(&front);
    assert_string_equal(front_end_step(&front, ""), "ok 5.000000\n");
    read_word(&front, 0x08);
    read_word(&front, 0x08);
    struct command_result result = front_end_leave(&front);
    expect_end(result, 0, "host.gap-inserted");
    assert_null(strstr(result.out, "host.no-traffic"));
}

TEST(input_that_was_not_played_fails_the_run)
{
    const char *serve = "bqsim serve pack.yaml --vhost-user-i2c s --stepped --set duration=1h";
    scratch_file("pack.yaml", SCENARIO);
    expect_end(shell("printf 'wait: 2 h\\nrest: 1 s\\n' >in; %s <in", serve), 0, "over 3600");
    expect_end(shell("(echo 'wait: 2 h'; yes 'rest: 1 s' | head -2000; echo 'expect: time > 0 s') "
                     ">in; %s <in",
                     serve),
               1, "ended before this step of standard input: expect: time > 0 s");
    expect_end(shell("printf '\\0expect: time < 0 s\\n' | %s", serve), 1, "null byte");
    expect_end(shell("%s <.", serve), 1, "cannot read standard input");
}

TEST(a_guest_that_leaves_in_the_middle_of_a_message_fails_the_run)
{
    struct front_end front = start("--json");
    front_end_connect(&front);
    assert_int_equal(write(front.socket, "\x01\x00", 2), 2);
    expect_end(front_end_leave(&front), 1, "in the middle of a message");
}

TEST(the_socket_is_private_and_replaces_nothing)
{
    const char *path = scratch_path("i2c.sock");
    struct front_end front = start("");
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode, S_IFSOCK | 0600);
    expect_end(shell("bqsim serve pack.yaml --vhost-user-i2c i2c.sock"), 2, "exists already");
    expect_end(shell("bqsim serve pack.yaml --vhost-user-i2c pack.yaml"), 2, "exists already");
    assert_string_equal(file_text(scratch_path("pack.yaml")), SCENARIO);
    kill(front.server, SIGTERM);
    expect_end(front_end_await(&front), 1, "interrupted");
    assert_int_not_equal(access(path, F_OK), 0);

    front = start("");
    assert_int_equal(rename(scratch_file("other", "mine"), path), 0);
    kill(front.server, SIGTERM);
    front_end_await(&front);
    assert_string_equal(file_text(path), "mine");
    unlink(path);
}

TEST(bad_usage_is_refused)
{
    const char *serve = "bqsim serve pack.yaml --vhost-user-i2c";
    scratch_file("pack.yaml", SCENARIO);
    expect_end(shell("bqsim serve pack.yaml"), 2, "missing --vhost-user-i2c");
    expect_end(shell("%s s --speed 0", serve), 2, "--speed");
    expect_end(shell("%s %0200d", serve, 0), 2, "at most 107 bytes");
    expect_end(shell("%s no/s", serve), 2, "cannot make the socket");
    expect_end(shell("%s s --set chip.part=bq27000", serve), 2, "talks HDQ");
}

TEST(time_starts_with_the_guest_and_runs_to_the_duration)
{
    struct front_end front = start("--stepped --speed 1000000 --set duration=1h");
    assert_string_equal(front_end_step(&front, ""), "ok 0.000000\n");
    front_end_connect(&front);
    expect_end(front_end_await(&front), 0, "1 h");
}

TEST(steps_come_from_standard_input)
{
    struct front_end front = start_stepped("");
    front_end_step(&front, "[set: {voltage: 3.6 V}, wait: 30 s]");
    assert_near(read_word(&front, 0x08), 3600, 2);
    /* Five bytes of nine clocks, and three conditions, at 100 kHz. */
    assert_between(strtod(front_end_step(&front, "") + 3, NULL), 35.00045, 35.005);
    assert_contains(front_end_step(&front, "expect: cell.voltage > 4 V"), "failed 35.0");
    assert_contains(front_end_step(&front, "wiat: 1 s"), "'wait'");
    assert_int_equal(front_end_await(&front).status, 1);
    expect_end(shell("printf 'rest: 1 h' | bqsim serve pack.yaml --vhost-user-i2c s --stepped"), 0,
               "ok 3600.000000\n");
}

TEST_MAIN()
