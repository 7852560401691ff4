/* A record is its kind, the time since the last one and a value, then any details. */
#include "sim/cosim/plugin_loader/actions.h"

#include <stdlib.h>
#include <string.h>

#include "sim/cosim/master/console.h"

enum { MORE = 0x80, DIGIT_BITS = 7, NUMBER_BYTES = 10 };
enum { MESSAGE_READS = 0x80, HDQ_WRITES = 0x80 };

static uint8_t *put_number(uint8_t *at, uint64_t number)
{
    for (; number >= MORE; number >>= DIGIT_BITS)
        *at++ = (uint8_t)(number | MORE);
    *at++ = (uint8_t)number;
    return at;
}

/* Where up to `room` bytes of details go, or NULL. */
static uint8_t *begin(struct action_log *log, int64_t now_ns, enum action action, uint64_t value,
                      size_t room)
{
    if (!log)
        return NULL;
    actions_reach(log, now_ns);
    log->full |= room > ACTION_LOG_BYTES ||
                 log->length + room + 1 + 2 * (size_t)NUMBER_BYTES > ACTION_LOG_BYTES;
    if (log->full)
        return NULL;
    uint8_t *at = log->bytes + log->length;
    *at++ = (uint8_t)action;
    return put_number(put_number(at, (uint64_t)(now_ns - log->last_ns)), value);
}

/* A record counts only from here, since copying the host's bytes may crash. */
static void end(struct action_log *log, const uint8_t *at)
{
    log->last_ns = log->reached_ns;
    log->length = (size_t)(at - log->bytes);
}

void actions_add(struct action_log *log, int64_t now_ns, enum action action, uint64_t value)
{
    const uint8_t *at = begin(log, now_ns, action, value, 0);
    if (at)
        end(log, at);
}

void actions_add_hdq(struct action_log *log, int64_t now_ns, const struct hdq_request *request)
{
    actions_add(log, now_ns, ACTION_HDQ,
                (uint64_t)request->byte << 8 | (request->write ? HDQ_WRITES : 0) |
                    request->address);
}

/* The parts of a transfer's number. */
enum { KEEPS_BUS = 1, CONTINUES = 2, ACKNOWLEDGES_ALL = 4, EACH_MESSAGE = 8 };

void actions_add_i2c(struct action_log *log, int64_t now_ns, const struct i2c_message *messages,
                     size_t count)
{
    size_t room = 0;
    for (size_t i = 0; i < count; i++)
        room += 1 + NUMBER_BYTES +
                (messages[i].length < ACTION_LOG_BYTES ? messages[i].length : ACTION_LOG_BYTES);
    size_t ends = 0;
    if (count > 0)
        ends = (messages[count - 1].keeps_bus ? KEEPS_BUS : 0U) |
               (messages->continues ? CONTINUES : 0U) |
               (messages[count - 1].acknowledges_all ? ACKNOWLEDGES_ALL : 0U);
    uint8_t *at = begin(log, now_ns, ACTION_I2C, EACH_MESSAGE * count + ends, room);
    if (!at)
        return;
    for (const struct i2c_message *message = messages; message < messages + count; message++) {
        *at++ = (uint8_t)(message->address | (message->read ? MESSAGE_READS : 0));
        at = put_number(at, message->length);
        if (!message->read && message->length)
            at = mempcpy(at, message->data, message->length);
    }
    end(log, at);
}

void actions_add_text(struct action_log *log, int64_t now_ns, enum action action, const char *text,
                      size_t length)
{
    uint8_t *at = length ? begin(log, now_ns, action, length, length) : NULL;
    if (at)
        end(log, mempcpy(at, text, length));
}

/* The plugin could write to the log, so nothing in it is trusted. */
struct replay {
    const uint8_t *at, *end;
    bool damaged;
    struct master master;
    struct console console;
};

/* NULL if the log is shorter. */
static const uint8_t *take_bytes(struct replay *replay, uint64_t count)
{
    replay->damaged |= count > (uint64_t)(replay->end - replay->at);
    if (replay->damaged)
        return NULL;
    replay->at += count;
    return replay->at - count;
}

static uint8_t take_byte(struct replay *replay)
{
    const uint8_t *byte = take_bytes(replay, 1);
    return byte ? *byte : 0;
}

static uint64_t take_number(struct replay *replay, uint64_t most)
{
    uint64_t number = 0;
    uint8_t byte = MORE;
    for (unsigned shift = 0; byte & MORE && shift < 64; shift += DIGIT_BITS) {
        byte = take_byte(replay);
        number |= (uint64_t)(byte & ~MORE) << shift;
    }
    replay->damaged |= number > most;
    return replay->damaged ? 0 : number;
}

static void replay_i2c(struct replay *replay, uint64_t number)
{
    size_t count = number / EACH_MESSAGE;
    struct i2c_message messages[MASTER_MOST_MESSAGES];
    size_t longest = 0;
    replay->damaged |= count > MASTER_MOST_MESSAGES;
    for (size_t i = 0; i < count && !replay->damaged; i++) {
        uint8_t first = take_byte(replay);
        size_t length = take_number(replay, ACTION_LOG_BYTES);
        bool reads = first & MESSAGE_READS;
        messages[i] =
            (struct i2c_message){first & MASTER_HIGHEST_ADDRESS,
                                 reads,
                                 length,
                                 reads ? NULL : (uint8_t *)take_bytes(replay, length),
                                 .keeps_bus = number & KEEPS_BUS,
                                 .continues = number & CONTINUES,
                                 .acknowledges_all = i == count - 1 && (number & ACKNOWLEDGES_ALL)};
        longest = length > longest ? length : longest;
    }
    uint8_t *received = replay->damaged ? NULL : calloc(longest + 1, 1);
    replay->damaged |= !received;
    for (size_t i = 0; received && i < count; i++)
        if (messages[i].read)
            messages[i].data = received;
    struct bus_result result;
    if (received)
        master_i2c(&replay->master, messages, count, &result);
    free(received);
}

static void replay_text(struct replay *replay, enum action action, size_t length)
{
    const char *text = (const char *)take_bytes(replay, length);
    char line[CONSOLE_LINE_BYTES + 1] = "";
    if (text && action == ACTION_PRINT) {
        console_print(&replay->console, text, length);
    } else if (text) {
        memcpy(line, text, length < CONSOLE_LINE_BYTES ? length : CONSOLE_LINE_BYTES);
        console_remark(&replay->console, line);
    }
}

static void act(struct replay *replay, uint8_t action, uint64_t value)
{
    struct master *master = &replay->master;
    struct bus_result result;
    switch (action) {
    case ACTION_DRIVE:
        replay->damaged = value / 4 >= LINE_COUNT + master->bench->chip->part->pin_count ||
                          value % 4 > BQSIM_FLOAT;
        if (!replay->damaged)
            master_drive(master, (unsigned)(value / 4), (enum bqsim_drive)(value % 4));
        break;
    case ACTION_UART:
        master_drive_uart(master, value);
        break;
    case ACTION_SPEED:
        master_set_speed(master, value ? (double)value : 1);
        break;
    case ACTION_STRETCH_LIMIT:
        master_set_stretch_limit(master, (int64_t)value);
        break;
    case ACTION_GAP:
        master_set_gap(master, (int64_t)value);
        break;
    case ACTION_HDQ:
        master_hdq(master,
                   &(struct hdq_request){true, value & HDQ_WRITES, value & MASTER_HIGHEST_ADDRESS,
                                         (uint8_t)(value >> 8)},
                   &result);
        break;
    case ACTION_I2C:
        replay_i2c(replay, value);
        break;
    case ACTION_PRINT:
    case ACTION_REMARK:
        replay_text(replay, action, value);
        break;
    default:
        replay->damaged = true;
    }
}

static bool wait_until(struct replay *replay, int64_t time_ns)
{
    return master_delay(&replay->master, max_ns(time_ns - replay->master.bench->now_ns, 0));
}

bool actions_replay(const struct action_log *log, struct session *session)
{
    int64_t reached_ns = log->reached_ns, time_ns = 0;
    if (log->length > ACTION_LOG_BYTES || reached_ns < 0 || reached_ns > LONGEST_RUN_NS)
        return false;
    struct replay replay = {.at = log->bytes,
                            .end = log->bytes + log->length,
                            .master = master_of(session),
                            .console.session = session};
    while (replay.at < replay.end && !replay.damaged) {
        uint8_t action = take_byte(&replay);
        time_ns += (int64_t)take_number(&replay, (uint64_t)(reached_ns - time_ns));
        uint64_t value = take_number(&replay, LONGEST_RUN_NS);
        if (replay.damaged || !wait_until(&replay, time_ns))
            break;
        act(&replay, action, value);
    }
    if (!replay.damaged)
        wait_until(&replay, reached_ns);
    console_flush(&replay.console);
    return !replay.damaged;
}
