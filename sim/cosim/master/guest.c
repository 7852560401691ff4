#include "sim/cosim/master/guest.h"

#include <math.h>

bool guest_delay(struct session *session, int64_t length_ns)
{
    int64_t until_ns = session_bench(session)->now_ns + min_ns(length_ns, LONGEST_RUN_NS);
    return session_wait(session, until_ns, 0, NULL);
}

static bool claim_master(struct session *session)
{
    while (!bench_claim_master(session_bench(session), session))
        if (!session_wait(session, NEVER_NS, BENCH_MASTER, NULL))
            return false;
    return guest_delay(session, 0);
}

static bool complete(struct session *session, struct bus_result *result)
{
    struct bench *bench = session_bench(session);
    while (bus_busy(&bench->bus))
        if (!session_wait(session, NEVER_NS, BENCH_MASTER, NULL))
            return false;
    *result = bench->bus.result;
    bench_release_master(bench, session);
    return true;
}

bool guest_i2c(struct session *session, const struct i2c_message *messages, size_t count,
               struct bus_result *result)
{
    struct bench *bench = session_bench(session);
    if (!claim_master(session))
        return false;
    bus_start_i2c(&bench->bus, bench->now_ns, messages, count);
    return complete(session, result);
}

bool guest_hdq(struct session *session, const struct hdq_request *request,
               struct bus_result *result)
{
    struct bench *bench = session_bench(session);
    if (!claim_master(session))
        return false;
    bus_start_hdq(&bench->bus, bench->now_ns, request);
    return complete(session, result);
}

bool guest_set_i2c_speed(struct session *session, double speed_hz)
{
    struct bench *bench = session_bench(session);
    if (!claim_master(session))
        return false;
    struct bus_config config = bench->bus.config;
    config.speed_hz = speed_hz;
    bus_configure(&bench->bus, bench->now_ns, &config);
    bench_release_master(bench, session);
    return true;
}

void guest_drive_line(struct session *session, enum line line, bool low)
{
    struct bench *bench = session_bench(session);
    bus_drive(&bench->bus, bench->now_ns, BUS_DRIVER_GPIO, line, low);
}

void guest_drive_pin(struct session *session, unsigned pin, enum guest_level level)
{
    struct bench *bench = session_bench(session);
    double high_v = fmax(bench->bus.config.pullup_v, bench->chip->part->pins[pin].high_v);
    const double volts[] = {[GUEST_LOW] = 0, [GUEST_HIGH] = high_v, [GUEST_FLOAT] = NAN};
    bench_drive_pin(bench, pin, volts[level], 0);
}

void guest_note(struct session *session, const char *text)
{
    struct bench *bench = session_bench(session);
    bench_mark(bench, &(struct mark){MARK_NOTE, bench->now_ns, 0, "host", text});
}
