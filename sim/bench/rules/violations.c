#include "sim/bench/rules/violations.h"

#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/support/buffer.h"
#include "sim/base/units/units.h"
#include "sim/bench/rules/message.h"

enum { TIME_DIGITS = 15 };
enum { TIMING = RULE_OF_WIRES | RULE_MANGLED };

static const struct {
    const char *name, *summary;
    unsigned properties;
} rules[RULE_COUNT] = {
    [RULE_I2C_CLOCK_RATE] = {"i2c.clock-rate", "SCL is faster than the part allows", TIMING},
    [RULE_I2C_BIT_TIMING] = {"i2c.bit-timing", "A high, low, set-up or hold time is too short",
                             TIMING},
    [RULE_I2C_RISE_TIME] = {"i2c.rise-time", "The pull-up is too weak for the bus capacitance",
                            TIMING},
    [RULE_I2C_BUS_FREE] = {"i2c.bus-free", "A start came too soon after a stop", TIMING},
    [RULE_I2C_STRETCH_IGNORED] = {"i2c.stretch-ignored",
                                  "The host did not wait while the gauge held SCL low", TIMING},
    [RULE_I2C_MULTI_BYTE_WRITE] = {"i2c.multi-byte-write",
                                   "Several data bytes in one write, where the part takes one",
                                   RULE_MANGLED},
    [RULE_HDQ_BIT_TIMING] = {"hdq.bit-timing", "A pulse or bit time is outside the part's window",
                             TIMING},
    [RULE_HDQ_BREAK] = {"hdq.break", "A break or its recovery is too short, or missing", TIMING},
    [RULE_HDQ_COLLISION] = {"hdq.collision",
                            "The host drove the line while the gauge was answering", TIMING},
    [RULE_HOST_TOO_EARLY] = {"host.too-early", "The host asked for something that was not ready"},
    [RULE_HOST_POLL_RATE] = {"host.poll-rate",
                             "A standard command was read more often than the part allows"},
    [RULE_HOST_TORN_READ] = {"host.torn-read", "A word changed between the reads of its two bytes"},
    [RULE_ACCESS_READ_ONLY] = {"access.read-only", "A write to a read-only register", RULE_MANGLED},
    [RULE_ACCESS_RESERVED] = {"access.reserved", "A reserved address, command or value was used",
                              RULE_MANGLED},
    [RULE_ACCESS_SEALED] = {"access.sealed", "The access needs the gauge to be unsealed",
                            RULE_MANGLED},
    [RULE_FLASH_BAD_CHECKSUM] = {"flash.bad-checksum",
                                 "A block was dropped because its checksum was wrong"},
    [RULE_FLASH_UNCOMMITTED] = {"flash.uncommitted", "Data was written but never stored"},
    [RULE_FLASH_LOW_VOLTAGE] = {"flash.low-voltage", "The voltage was too low to store data"},
    [RULE_FLASH_WEAR] = {"flash.wear",
                         "Stored data was rewritten more often than the part is rated for"},
    [RULE_CONFIG_NOT_IN_UPDATE_MODE] = {"config.not-in-update-mode",
                                        "A block was written outside CONFIG UPDATE mode"},
    [RULE_CONFIG_TIMEOUT] = {"config.timeout", "The host never left CONFIG UPDATE mode"},
    [RULE_CONFIG_LOST] = {"config.lost",
                          "The host used a gauge that a reset had returned to its defaults"},
    [RULE_ANALOG_OUT_OF_RANGE] = {"analog.out-of-range",
                                  "An input is beyond what the part can measure or stand",
                                  RULE_OFF_BUS},
    [RULE_NOT_MODELLED] = {"not-modelled",
                           "The simulator lacks this behaviour; it never fails a run"},
};

const char *rule_name(enum rule rule)
{
    return rules[rule].name;
}

const char *rule_summary(enum rule rule)
{
    return rules[rule].summary;
}

bool rule_has(enum rule rule, enum rule_property property)
{
    return rules[rule].properties & property;
}

void notice_format(const struct notice *notice, const struct part *part, char *text, size_t size)
{
    struct buffer out = buffer_over(text, size);
    message_format(
        &out, &(struct model_text){notice->text, notice->values, NOTICE_VALUES, &notice->name, 1},
        part);
    if (notice->basis == EVIDENCE_ASSUMED && notice->key)
        buffer_add(&out, ". The figure is assumed, not documented: '%s' changes it", notice->key);
    else if (notice->basis == EVIDENCE_ASSUMED)
        buffer_add(&out, ". This is assumed, not documented");
}

static void write_message(struct violation *violation, unsigned index,
                          const struct exchange *exchange, const struct part *part)
{
    const struct breach *breach = &violation->breaches[index];
    struct buffer out = BUFFER_OVER(violation->messages[index]);
    buffer_add(&out, "at ");
    units_format_number(&out, ns_to_s(breach->time_ns - breach->time_ns % NS_PER_US), TIME_DIGITS);
    buffer_add(&out, " s");
    if (exchange && exchange->kind != EXCHANGE_UNKNOWN) {
        buffer_add(&out, ", ");
        exchange_describe(&out, exchange, part);
        if (breach->awaits_exchange && breach->notice.rule == RULE_HDQ_BIT_TIMING)
            buffer_add(&out, " as the chip heard it");
    }
    char text[MESSAGE_SIZE];
    notice_format(&breach->notice, part, text, sizeof text);
    buffer_add(&out, ": %s", text);
}

void violations_add(struct violations *violations, int64_t now_ns, const struct notice *notice,
                    const struct exchange *exchange, const struct part *part)
{
    struct violation *violation = &violations->by_rule[notice->rule];
    enum evidence basis = notice->rule == RULE_NOT_MODELLED ? EVIDENCE_ASSUMED : notice->basis;
    if (violation->count == 0 || basis < violation->basis)
        violation->basis = basis;
    if (violation->count++ == 0)
        violation->first_ns = now_ns;
    unsigned known = violation->message_count;
    for (unsigned i = 0; i < known; i++)
        if (violation->breaches[i].notice.text == notice->text)
            return;
    if (known == MESSAGES_PER_RULE)
        return;
    if (strstr(notice->text, "{register}"))
        exchange = NULL; /* it names its own */
    bool awaits = exchange && exchange->kind == EXCHANGE_UNKNOWN;
    violation->breaches[known] = (struct breach){now_ns, *notice, awaits};
    violations->awaits_exchange |= awaits;
    write_message(violation, known, exchange, part);
    violation->message_count++;
}

void violations_name(struct violations *violations, const struct exchange *exchange,
                     const struct part *part)
{
    if (!violations->awaits_exchange)
        return;
    violations->awaits_exchange = false;
    for (int rule = 0; rule < RULE_COUNT; rule++) {
        struct violation *violation = &violations->by_rule[rule];
        for (unsigned i = 0; i < violation->message_count; i++) {
            if (violation->breaches[i].awaits_exchange)
                write_message(violation, i, exchange, part);
            violation->breaches[i].awaits_exchange = false;
        }
    }
}

bool violations_blame_host(const struct violations *violations)
{
    for (int rule = 0; rule < RULE_COUNT; rule++)
        if (rule != RULE_NOT_MODELLED && violations->by_rule[rule].count)
            return true;
    return false;
}
