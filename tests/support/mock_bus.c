#include "tests/support/mock_bus.h"

#include "tests/support/check.h"

static struct port_reply reply(struct mock_device *mock, bool ack, uint8_t byte)
{
    if (mock->pauses)
        bus_pause(mock->bus);
    mock->replies++;
    return (struct port_reply){.ack = ack, .byte = byte, .stretch_ns = mock->stretch_ns};
}

static struct port_reply i2c_address(void *device, int64_t now_ns, uint8_t address, bool read)
{
    (void)now_ns, (void)address;
    struct mock_device *mock = device;
    mock->pointer_next = !read;
    return reply(mock, true, 0);
}

static struct port_reply i2c_write(void *device, int64_t now_ns, uint8_t byte)
{
    (void)now_ns;
    struct mock_device *mock = device;
    if (mock->pointer_next)
        mock->pointer = byte;
    else if (mock->pointer < MOCK_SIZE)
        mock->memory[mock->pointer++] = byte;
    else
        return reply(mock, false, 0);
    mock->pointer_next = false;
    return reply(mock, true, 0);
}

static struct port_reply i2c_read(void *device, int64_t now_ns)
{
    (void)now_ns;
    struct mock_device *mock = device;
    return reply(mock, true, mock->memory[mock->pointer++ % MOCK_SIZE]);
}

static void i2c_stop(void *device, int64_t now_ns)
{
    struct mock_device *mock = device;
    mock->stops++;
    if (mock->busy_ns)
        mock->deadline_ns = now_ns + mock->busy_ns;
}

static void run_device(void *device, int64_t now_ns)
{
    struct mock_device *mock = device;
    assert_int_equal(now_ns, mock->deadline_ns);
    mock->deadline_ns = NEVER_NS;
    mock->runs++;
}

static struct port_reply hdq_read(void *device, int64_t now_ns, uint8_t address)
{
    (void)now_ns;
    struct mock_device *mock = device;
    return reply(mock, !mock->silent, mock->memory[address]);
}

static void hdq_write(void *device, int64_t now_ns, uint8_t address, uint8_t byte)
{
    (void)now_ns;
    ((struct mock_device *)device)->memory[address] = byte;
}

static void digest(struct mock_bus *mock, int64_t time_ns, unsigned what)
{
    mock->digest = random_bits(&(struct random){mock->digest ^ ((uint64_t)time_ns << 8 | what)});
}

static void empty_log(struct mock_bus *mock)
{
    if (mock->bus.links.edge_log)
        edge_log_flush(&mock->log);
}

static void on_notice(void *context, int64_t now_ns, const struct notice *notice)
{
    struct mock_bus *mock = context;
    empty_log(mock);
    digest(mock, (int64_t)notice->values[0], 0);
    if (mock->notice_count++ == 0)
        mock->first_notice = *notice;
    mock->broken[notice->rule]++;
    digest(mock, now_ns, 0x80 | notice->rule);
}

static void on_edge(void *context, int64_t time_ns, enum line line, bool high)
{
    struct mock_bus *mock = context;
    assert_true(time_ns >= mock->last_edge_ns && time_ns >= mock->now_ns);
    mock->last_edge_ns = time_ns;
    if (mock->edge_count < MOCK_EDGES)
        mock->edges[mock->edge_count++] = (struct mock_edge){time_ns, line, high};
    digest(mock, time_ns, line << 1 | high);
}

struct bus_device *mock_bus_attach(struct mock_bus *mock, struct mock_device *device,
                                   uint8_t address)
{
    static const struct port_ops ops = {i2c_address, i2c_write, i2c_read,
                                        i2c_stop,    hdq_read,  hdq_write};
    *device = (struct mock_device){.bus = &mock->bus, .deadline_ns = NEVER_NS};
    struct device_links links = {address, .port = &ops, device, &device->deadline_ns, run_device};
    struct bus_device *attached = bus_attach(&mock->bus, mock->bus.device_count, &links);
    if (attached)
        bus_enable(&mock->bus, attached, mock->now_ns, true);
    return attached;
}

void mock_bus_init(struct mock_bus *mock, const struct i2c_timing *i2c,
                   const struct hdq_timing *hdq)
{
    *mock = (struct mock_bus){0};
    struct bus_config config = bus_default_config(i2c ? BUS_I2C : BUS_HDQ, i2c, hdq);
    bus_init(&mock->bus, &config, i2c, hdq);
    mock->bus.links = (struct bus_links){{on_notice, mock}, on_edge, mock, NULL};
    mock_bus_attach(mock, &mock->chip, MOCK_ADDRESS);
}

static void take_edges(void *context, const uint64_t *stamps, unsigned count)
{
    struct mock_bus *mock = context;
    for (unsigned i = 0; i < count; i++) {
        enum line line = edge_line(stamps[i]);
        on_edge(mock, edge_time_ns(stamps[i]), line, mock->logged_low[line]);
        mock->logged_low[line] = !mock->logged_low[line];
    }
}

void mock_bus_use_log(struct mock_bus *mock)
{
    mock->log = (struct edge_log){.take = take_edges, .context = mock};
    mock->bus.links.edge_log = &mock->log;
    mock->bus.links.on_edge = NULL;
}

static void run(struct mock_bus *mock, int64_t limit_ns)
{
    int64_t reached_ns = bus_run(&mock->bus, min_ns(limit_ns, bus_devices_deadline_ns(&mock->bus)));
    bus_run_devices(&mock->bus, reached_ns);
    empty_log(mock);
    assert_true(mock->last_edge_ns <= reached_ns);
    mock->now_ns = reached_ns;
}

void mock_bus_wait(struct mock_bus *mock, int64_t for_ns)
{
    int64_t end_ns = mock->now_ns + for_ns;
    while (bus_deadline_ns(&mock->bus) <= end_ns)
        run(mock, end_ns);
    mock->now_ns = end_ns;
}

void mock_bus_drive(struct mock_bus *mock, enum bus_driver driver, enum line line, bool low,
                    int64_t for_ns)
{
    bus_drive(&mock->bus, mock->now_ns, driver, line, low);
    mock_bus_wait(mock, for_ns);
}

enum bus_status mock_bus_finish(struct mock_bus *mock, struct random *slices)
{
    while (bus_busy(&mock->bus)) {
        int64_t limit_ns = bus_deadline_ns(&mock->bus);
        assert_true(limit_ns != NEVER_NS);
        limit_ns = slices ? limit_ns + (int64_t)(random_bits(slices) % 4) * 3001 : NEVER_NS;
        run(mock, limit_ns);
    }
    return mock->bus.result.status;
}

void mock_bus_noise(struct mock_bus *mock, struct random *random, int64_t longest_ns)
{
    enum bus_driver driver = (enum bus_driver)(random_bits(random) % (BUS_DRIVER_FAULT + 1));
    for (uint64_t left = random_bits(random) % 120; left > 0; left--)
        mock_bus_drive(mock, driver, (enum line)(random_bits(random) % LINE_COUNT),
                       random_bits(random) & 1,
                       (int64_t)(random_bits(random) % 8) * longest_ns / 7);
    for (enum line line = 0; line < LINE_COUNT; line++)
        mock_bus_drive(mock, driver, line, false, 0);
}
