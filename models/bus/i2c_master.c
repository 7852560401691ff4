#include "models/bus/i2c_master.h"

enum { FIRST_CLOCK = 0x100, BYTE_CLOCKS = 0x1FE, ACK_CLOCK = 1, MOST_CLEARING_CLOCKS = 9 };

void i2c_master_init(struct i2c_master *master)
{
    *master = (struct i2c_master){.state = I2C_MASTER_IDLE, .due_ns = NEVER_NS};
}

static int64_t scaled_ns(int64_t least_ns, double scale)
{
    return max_ns(llround((double)least_ns * scale), 1);
}

void i2c_master_configure(struct i2c_master *master, const struct bus_config *config,
                          const struct i2c_timing *timing, const struct wires *wires)
{
    int64_t period_ns = max_ns(s_to_ns(1 / config->speed_hz), 2);
    double scale = (double)period_ns / (double)(timing->high_ns + timing->low_ns);
    master->high_ns = scaled_ns(timing->high_ns, scale);
    master->start_setup_ns = scaled_ns(timing->start_setup_ns, scale);
    master->start_hold_ns = scaled_ns(timing->start_hold_ns, scale);
    master->stop_setup_ns = scaled_ns(timing->stop_setup_ns, scale);

    /* It lets go early to allow for the rise; a slower one than that lowers the clock rate. */
    int64_t low_ns = period_ns - master->high_ns;
    master->data_hold_ns = low_ns / 4;
    master->low_ns = low_ns - min_ns(wires->rise_ns, low_ns / 4);
    master->gap_ns = config->gap_ns;
    /* A line without a pull-up is not worth waiting for. */
    master->patience_ns = wires->can_rise
                              ? wires->rise_ns + min_ns(config->stretch_limit_ns, LONGEST_RUN_NS)
                              : period_ns;
}

static void finish(struct i2c_master *master, struct wires *wires, int64_t now_ns,
                   enum bus_status status)
{
    wires_release(wires, now_ns, LINE_SDA, WIRE_MASTER);
    master->progress.status = status;
    master->ended_ns = now_ns;
    i2c_master_next(master, I2C_MASTER_IDLE, NEVER_NS);
}

static void load(struct i2c_master *master, enum i2c_frame frame, unsigned first_clock,
                 unsigned low_bits, unsigned own_ones)
{
    master->frame = frame;
    master->clock = first_clock;
    master->low_bits = low_bits;
    master->own_ones = own_ones;
    master->seen = 0;
}

static void load_byte(struct i2c_master *master, enum i2c_frame frame, unsigned byte)
{
    load(master, frame, FIRST_CLOCK, ~(byte << 1) & BYTE_CLOCKS, byte << 1 & BYTE_CLOCKS);
}

static void load_condition(struct i2c_master *master, enum i2c_frame frame)
{
    load(master, frame, 1, frame == I2C_FRAME_STOP, 0);
}

static void load_stop(struct i2c_master *master, enum bus_status outcome)
{
    master->progress.status = outcome;
    load_condition(master, I2C_FRAME_STOP);
}

static void load_data(struct i2c_master *master, const struct i2c_message *message, size_t length)
{
    size_t index = master->progress.index;
    unsigned ack = index + 1 < length || message->acknowledges_all ? ACK_CLOCK : 0;
    if (message->read)
        load(master, I2C_FRAME_DATA, FIRST_CLOCK, ack, ack ^ ACK_CLOCK);
    else
        load_byte(master, I2C_FRAME_DATA, message->data[index]);
}

void i2c_master_begin(struct i2c_master *master, int64_t now_ns, const struct i2c_message *messages,
                      size_t count)
{
    master->messages = messages;
    master->count = count;
    master->progress = (struct bus_result){.status = BUS_BUSY};
    master->clearing_clocks = 0;
    master->give_up_ns = now_ns + master->patience_ns;
    i2c_master_next(master, master->has_bus ? I2C_MASTER_PULL_SCL : I2C_MASTER_AWAIT_FREE, now_ns);
    if (master->has_bus && count > 0 && messages->continues && messages->length > 0)
        load_data(master, messages, messages->length);
    else if (master->has_bus)
        load_condition(master, count > 0 ? I2C_FRAME_RESTART : I2C_FRAME_STOP);
    master->has_bus = false;
}

/* SDA is low where a condition needs it high. A chip that is in mid-byte lets go within a frame. */
static void clock_again(struct i2c_master *master, struct wires *wires, int64_t now_ns,
                        enum i2c_frame frame)
{
    if (master->clearing_clocks++ == MOST_CLEARING_CLOCKS) {
        finish(master, wires, now_ns, BUS_STUCK);
        return;
    }
    load_condition(master, frame);
    i2c_master_next(master, I2C_MASTER_PULL_SCL, now_ns + master->high_ns);
}

static void start(struct i2c_master *master, struct wires *wires, int64_t now_ns)
{
    const struct i2c_message *message = &master->messages[master->progress.message];
    wires_pull(wires, now_ns, LINE_SDA, WIRE_MASTER);
    master->clearing_clocks = 0;
    load_byte(master, I2C_FRAME_ADDRESS, (unsigned)message->address << 1 | message->read);
    i2c_master_next(master, I2C_MASTER_PULL_SCL, now_ns + master->start_hold_ns);
}

static void await_free(struct i2c_master *master, struct wires *wires, int64_t now_ns)
{
    const struct wire *scl = &wires->line[LINE_SCL];
    const struct wire *sda = &wires->line[LINE_SDA];
    int64_t ready_ns =
        max_ns(master->ended_ns, max_ns(scl->changed_ns, sda->changed_ns)) + master->gap_ns;
    bool sda_rising = !sda->high && sda->edge_ns != NEVER_NS;
    if (master->count == 0) {
        finish(master, wires, now_ns, BUS_OK);
    } else if (!scl->high || sda_rising) {
        master->due_ns = master->give_up_ns;
        if (now_ns >= master->give_up_ns)
            finish(master, wires, now_ns, BUS_STUCK);
    } else if (now_ns < ready_ns) {
        master->due_ns = ready_ns;
    } else if (sda->high) {
        start(master, wires, now_ns);
    } else {
        clock_again(master, wires, now_ns, I2C_FRAME_STOP);
    }
}

void i2c_master_run(struct i2c_master *master, struct wires *wires, int64_t now_ns)
{
    switch (master->state) {
    case I2C_MASTER_AWAIT_FREE:
        await_free(master, wires, now_ns);
        break;
    case I2C_MASTER_START:
        start(master, wires, now_ns);
        break;
    case I2C_MASTER_STOP:
        wires_release(wires, now_ns, LINE_SDA, WIRE_MASTER);
        i2c_master_next(master, I2C_MASTER_AWAIT_STOP, now_ns + wires->rise_ns);
        break;
    case I2C_MASTER_KEEP_BUS:
        wires_pull(wires, now_ns, LINE_SCL, WIRE_MASTER);
        master->has_bus = true;
        finish(master, wires, now_ns, BUS_OK);
        break;
    case I2C_MASTER_AWAIT_STOP:
        clock_again(master, wires, now_ns, I2C_FRAME_STOP);
        break;
    default: /* SCL has not risen in time */
        finish(master, wires, now_ns, wires->can_rise ? BUS_STRETCH_LIMIT : BUS_STUCK);
        break;
    }
}

void i2c_master_watch(struct i2c_master *master, struct wires *wires, int64_t now_ns)
{
    if (master->state == I2C_MASTER_AWAIT_FREE) {
        master->due_ns = now_ns;
    } else if (wires->line[LINE_SDA].high && wires->line[LINE_SCL].high) {
        /* Without an outcome, this stop only cleared the bus for the transfer. */
        if (master->progress.status == BUS_BUSY)
            i2c_master_next(master, I2C_MASTER_AWAIT_FREE, now_ns);
        else
            finish(master, wires, now_ns, master->progress.status);
    }
}

/* A count is acknowledged before its value is known, so even a bad one is followed by a byte. */
static size_t length_of(const struct i2c_message *message, size_t bytes_done)
{
    if (!message->most_counted)
        return message->length;
    size_t count = bytes_done > 0 ? message->data[0] : 0;
    return message->length + (count == 0 || count > message->most_counted ? 1 : count);
}

static void load_after_byte(struct i2c_master *master)
{
    struct bus_result *progress = &master->progress;
    const struct i2c_message *message = &master->messages[progress->message];
    bool is_data = master->frame == I2C_FRAME_DATA;
    if (is_data && message->read) {
        message->data[progress->index] = (uint8_t)(master->seen >> 1);
    } else if (master->seen & ACK_CLOCK) {
        load_stop(master, is_data ? BUS_DATA_NACK : BUS_ADDRESS_NACK);
        return;
    }
    progress->index += is_data;

    size_t length = length_of(message, progress->index);
    if (progress->index == length) {
        progress->index = 0;
        if (++progress->message == master->count)
            load_stop(master, BUS_OK);
        else
            load_condition(master, I2C_FRAME_RESTART);
    } else {
        load_data(master, message, length);
    }
}

void i2c_master_frame(struct i2c_master *master, struct wires *wires, int64_t now_ns)
{
    if (master->own_ones & master->clock & ~master->seen) {
        finish(master, wires, now_ns, BUS_ARBITRATION_LOST);
    } else if (master->frame == I2C_FRAME_STOP) {
        i2c_master_next(master, I2C_MASTER_STOP, now_ns + master->stop_setup_ns);
    } else if (master->frame != I2C_FRAME_RESTART) {
        load_after_byte(master);
        bool keeps_bus =
            master->progress.status == BUS_OK && master->messages[master->count - 1].keeps_bus;
        i2c_master_next(master, keeps_bus ? I2C_MASTER_KEEP_BUS : I2C_MASTER_PULL_SCL,
                        now_ns + master->high_ns);
    } else if (master->seen) {
        i2c_master_next(master, I2C_MASTER_START, now_ns + master->start_setup_ns);
    } else {
        clock_again(master, wires, now_ns, I2C_FRAME_RESTART);
    }
}

bool i2c_master_is_within_transfer(const struct i2c_master *master)
{
    const struct bus_result *progress = &master->progress;
    bool awaits_bus = master->state == I2C_MASTER_AWAIT_FREE;
    if (master->clearing_clocks > MOST_CLEARING_CLOCKS ||
        (master->state <= I2C_MASTER_AWAIT_SCL && !master->clock))
        return false;
    if (progress->message >= master->count)
        return awaits_bus ? !master->count
                          : master->frame == I2C_FRAME_STOP && master->state != I2C_MASTER_START &&
                                (!master->count || progress->status != BUS_BUSY);
    return progress->index < length_of(&master->messages[progress->message], progress->index) ||
           (!progress->index && (awaits_bus || master->frame != I2C_FRAME_DATA));
}
