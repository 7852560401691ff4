/* I2C: a transaction runs from a start to a stop, over any repeated starts. */
#include "models/bus/timing.h"
#include "models/chips/protocol.h"
#include "sim/trace/decode/wires.h"

/* The wires do not show who holds SCL, so a low this many times the shortest is a stretch. */
enum { STRETCH_RATIO = 3 };

void i2c_decoding_init(struct decoder *decoder, unsigned levels)
{
    static const struct i2c_timing usual = {I2C_FAST_MODE};
    struct i2c_monitor *monitor = &decoder->i2c.monitor;
    const struct part *part = decoder->setup.part;
    i2c_monitor_init(monitor, part ? part->i2c : &usual, decoder->setup.resolution_ns);
    for (uint8_t address = 0; part && address < 0x80; address++)
        if (address != GAUGE_I2C_ADDRESS && !(address && address == part->protocol->rom_address))
            i2c_monitor_ignore(monitor, address);
    monitor->scl = levels >> LINE_SCL & 1;
    monitor->sda = levels >> LINE_SDA & 1;
}

static struct message *last_message(struct decoder *decoder)
{
    return &decoder->transaction.messages[decoder->transaction.message_count - 1];
}

static void annotate_low(struct decoder *decoder, int64_t time_ns)
{
    struct i2c_decoding *i2c = &decoder->i2c;
    int64_t fell_ns = i2c->monitor.scl_fell_ns, usual_ns = i2c->monitor.shortest_ns[I2C_LOW];
    i2c->bit_from_ns = fell_ns;
    if (usual_ns > 0 &&
        (time_ns - fell_ns - decoder->setup.resolution_ns) / STRETCH_RATIO > usual_ns) {
        i2c->bit_from_ns = time_ns - usual_ns;
        decoder_low_time(decoder, ANNOTATION_STRETCH, (struct window_ns){fell_ns, i2c->bit_from_ns},
                         time_ns - fell_ns);
    }
}

/* Only its fall shows that a clock carried a bit, and not a start or a stop. */
static void annotate_clock(struct decoder *decoder, int64_t time_ns)
{
    struct i2c_decoding *i2c = &decoder->i2c;
    const struct i2c_monitor *monitor = &i2c->monitor;
    if (!i2c->clock_has_bit) {
        bool repeated = monitor->addressed;
        decoder_detail(decoder, ANNOTATION_START, (struct window_ns){monitor->start_ns, time_ns},
                       false,
                       repeated ? (const char *[]){"repeated start", "Sr", "Sr"}
                                : (const char *[]){"start", "S", "S"});
        return;
    }
    struct window_ns span = {i2c->bit_from_ns, time_ns};
    bool is_address = monitor->next == I2C_ADDRESS;
    bool from_chip = !is_address && last_message(decoder)->reads;
    if (monitor->clocks == I2C_FRAME_CLOCKS) {
        bool acked = i2c_monitor_acked(monitor);
        decoder_detail(decoder, acked ? ANNOTATION_ACK : ANNOTATION_NACK, span,
                       !from_chip || last_message(decoder)->run.count == 0,
                       acked ? (const char *[]){"ACK", "A", "A"}
                             : (const char *[]){"NACK", "N", "N"});
        return;
    }
    decoder_bit(decoder, span, from_chip, monitor->shift & 1);
    if (monitor->clocks == 1)
        i2c->byte_from_ns = span.min;
    span.min = i2c->byte_from_ns;
    uint8_t byte = (uint8_t)monitor->shift;
    if (monitor->clocks == I2C_DATA_CLOCKS && is_address)
        decoder_address(decoder, span, byte >> 1, byte & 1);
    else if (monitor->clocks == I2C_DATA_CLOCKS)
        decoder_byte(decoder, span, from_chip, byte);
}

static void take_data(struct decoder *decoder)
{
    const struct i2c_decoding *i2c = &decoder->i2c;
    struct message message = *last_message(decoder);
    if (decoder->transaction.counts[message.reads] == MOST_BYTES) {
        decoder_close(decoder, i2c->first_clock_ns, ENDING_WHOLE);
        decoder_add_message(decoder, i2c->first_clock_ns, message.address, message.reads,
                            message.answered)
            ->continues = true;
    }
    decoder_add_byte(decoder, message.reads ? i2c->first_clock_ns : i2c->eighth_clock_ns,
                     i2c_monitor_byte(&i2c->monitor), i2c_monitor_acked(&i2c->monitor));
}

void i2c_decoding_scl(struct decoder *decoder, int64_t time_ns, bool high)
{
    struct i2c_decoding *i2c = &decoder->i2c;
    struct i2c_monitor *monitor = &i2c->monitor;
    if (high == monitor->scl)
        return;
    if (i2c->open && decoder->setup.wants_detail)
        (high ? annotate_low : annotate_clock)(decoder, time_ns);
    enum i2c_symbol symbol = i2c_monitor_scl(monitor, &decoder->timing_sink, time_ns, high);
    if (!high)
        return;
    i2c->clock_has_bit = true;
    if (monitor->clocks == 1)
        i2c->first_clock_ns = time_ns;
    else if (monitor->clocks == I2C_DATA_CLOCKS)
        i2c->eighth_clock_ns = time_ns;
    else if (symbol == I2C_DATA)
        take_data(decoder);
    else if (symbol == I2C_ADDRESS)
        decoder_add_message(decoder, time_ns, i2c_monitor_byte(monitor) >> 1,
                            i2c_monitor_byte(monitor) & 1, i2c_monitor_acked(monitor));
}

void i2c_decoding_sda(struct decoder *decoder, int64_t time_ns, bool high)
{
    struct i2c_decoding *i2c = &decoder->i2c;
    struct i2c_monitor *monitor = &i2c->monitor;
    if (high == monitor->sda)
        return;
    /* A start or a stop takes one clock of its own. */
    bool mid_byte = monitor->clocks > 1 && monitor->clocks < I2C_FRAME_CLOCKS;
    enum i2c_symbol symbol = i2c_monitor_sda(monitor, &decoder->timing_sink, time_ns, high);
    if (symbol == I2C_NOTHING)
        return;
    size_t messages = decoder->transaction.message_count;
    if (symbol == I2C_STOP && i2c->open && decoder->setup.wants_detail)
        decoder_detail(decoder, ANNOTATION_STOP,
                       (struct window_ns){max_ns(monitor->scl_rose_ns, monitor->start_ns), time_ns},
                       false, (const char *[]){"stop", "P", "P"});
    if (messages && (symbol == I2C_STOP || mid_byte || messages == MOST_MESSAGES))
        decoder_close(decoder, time_ns, mid_byte ? ENDING_CUT_SHORT : ENDING_WHOLE);
    if (!decoder->transaction.message_count)
        decoder->transaction.from_ns = time_ns;
    i2c->open = symbol == I2C_START;
    i2c->clock_has_bit = false;
}

void i2c_decoding_finish(struct decoder *decoder, int64_t time_ns)
{
    if (decoder->transaction.message_count)
        decoder_close(decoder, time_ns, ENDING_UNFINISHED);
}
