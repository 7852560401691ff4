/* The bus lines and the gauge's pins, by name. */
#include <string.h>

#include "sim/base/names/part_names.h"
#include "sim/base/units/units.h"
#include "sim/cosim/library/handle.h"

struct pin {
    bool is_line;
    unsigned index;
};

static int find(bqsim_bench *handle, const char *name, struct pin *pin)
{
    struct error error;
    if (!library_settle(handle) || !library_given(name, "pin"))
        return BQSIM_ERROR;
    if (!find_pin(handle->scenario->bench.part, handle->bench->bus.config.kind, name, &pin->is_line,
                  &pin->index, (struct location){0}, &error))
        return library_refuse(&error);
    return BQSIM_OK;
}

static bool is_high(const struct bench *bench, struct pin pin)
{
    return pin.is_line ? bench_line_high(bench, (enum line)pin.index)
                       : bench->chip->pin_levels >> pin.index & 1;
}

int bqsim_pin_drive(bqsim_bench *bench, const char *pin, enum bqsim_drive drive)
{
    struct pin found;
    int status = find(bench, pin, &found);
    if (status)
        return status;
    if (session_is_over(bench->session))
        return library_over(bench);
    if (drive != BQSIM_LOW && drive != BQSIM_HIGH && drive != BQSIM_FLOAT)
        return library_fail(BQSIM_ERROR, "a drive is BQSIM_LOW, BQSIM_HIGH or BQSIM_FLOAT");
    if (found.is_line) {
        guest_drive_line(bench->session, (enum line)found.index, drive == BQSIM_LOW);
        return BQSIM_OK;
    }
    static const enum guest_level levels[] = {
        [BQSIM_LOW] = GUEST_LOW, [BQSIM_HIGH] = GUEST_HIGH, [BQSIM_FLOAT] = GUEST_FLOAT};
    guest_drive_pin(bench->session, found.index, levels[drive]);
    return BQSIM_OK;
}

int bqsim_pin_read(bqsim_bench *bench, const char *pin)
{
    struct pin found;
    int status = find(bench, pin, &found);
    return status ? status : is_high(bench->bench, found);
}

int bqsim_pin_wait(bqsim_bench *bench, const char *pin, bool high, uint64_t most_ns)
{
    struct pin found;
    int status = find(bench, pin, &found);
    if (status)
        return status;
    int64_t length_ns = library_length_ns(most_ns, 1);
    int64_t until_ns = bench->bench->now_ns + length_ns;
    for (unsigned happened = 1; is_high(bench->bench, found) != high;) {
        if (!happened)
            return library_fail(BQSIM_TIMEOUT, "%s was still %s after %s", pin,
                                high ? "low" : "high", units_duration_text(length_ns).text);
        if (!session_wait(bench->session, until_ns, found.is_line ? BENCH_LINE : BENCH_CHIP,
                          &happened))
            return library_over(bench);
    }
    return BQSIM_OK;
}

/* Names what bqsim_pin_name lists at that index. */
static const char *pin_at(const struct bench *bench, int index, struct pin *pin)
{
    const struct part *part = bench->chip->part;
    enum bus_kind kind = bench->bus.config.kind;
    *pin = (struct pin){.is_line = true};
    for (; pin->index < LINE_COUNT; pin->index++)
        if (wires_exist(kind, (enum line)pin->index) && index-- == 0)
            return line_names[pin->index];
    for (*pin = (struct pin){0}; pin->index < part->pin_count; pin->index++) {
        const char *name = part->pins[pin->index].name;
        bool serves_as_line = kind == BUS_HDQ && strcmp(name, line_names[LINE_HDQ]) == 0;
        if (!serves_as_line && index-- == 0)
            return name;
    }
    return NULL;
}

const char *bqsim_pin_name(const bqsim_bench *bench, int index)
{
    struct pin pin;
    return bench && index >= 0 ? pin_at(bench->bench, index, &pin) : NULL;
}

uint32_t bqsim_pins_pulled(bqsim_bench *bench)
{
    uint32_t pulled = 0;
    struct pin pin;
    if (!library_settle(bench))
        return 0;
    for (int index = 0; pin_at(bench->bench, index, &pin); index++)
        if (pin.is_line
                ? bus_held_by_others(&bench->bench->bus, BUS_DRIVER_GPIO, (enum line)pin.index)
                : !is_high(bench->bench, pin))
            pulled |= 1U << index;
    return pulled;
}
