/*
 * A bench for tests, with a blocking host. Reads and writes cross the wires. Any call fails the
 * test if it cannot be done. For the rest, use the calls of sim/bench/wiring/bench.h on rig->bench.
 */
#pragma once

#include "sim/bench/builtin_host/pacing.h"
#include "sim/run/session/session.h"

struct rig {
    const char *setup;
    struct scenario *scenario;
    struct bench *bench; /* powered, at time 0 */
    struct pacing pacing;
};

/* From a scenario without steps. It lasts until the test program ends. */
struct rig *rig_new(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Plays a YAML list of steps, in block or flow style; all its expectations must hold. */
void rig_play(struct rig *rig, const char *format, ...) __attribute__((format(printf, 2, 3)));

void rig_wait_ns(struct rig *rig, int64_t length_ns);
void rig_wait_s(struct rig *rig, double seconds);
double rig_now_s(const struct rig *rig);
/* Positive when charging. */
void rig_set_current(struct rig *rig, double current_a);

/* As the `read` and `write` steps do it. A name may be a register's, or a bit's: "FLAGS.VDQ". */
int32_t rig_read(struct rig *rig, const char *name);
void rig_write(struct rig *rig, const char *name, int32_t value);
void rig_read_bytes(struct rig *rig, uint8_t address, uint8_t *bytes, size_t count);
void rig_write_bytes(struct rig *rig, uint8_t address, const uint8_t *bytes, size_t count);
uint8_t rig_read_byte(struct rig *rig, uint8_t address);
void rig_write_byte(struct rig *rig, uint8_t address, uint8_t byte);

/* One raw transfer, at once. It may fail. */
struct bus_result rig_i2c(struct rig *rig, const struct i2c_message *messages, size_t count);
struct bus_result rig_hdq(struct rig *rig, struct hdq_request request);

const char *rig_mode(const struct rig *rig);
uint64_t rig_broken(const struct rig *rig, enum rule rule);
/* The first message of a rule; "" if it was kept. */
const char *rig_message(const struct rig *rig, enum rule rule);
void rig_assert_no_rule_broken(const struct rig *rig);

/* Runs a whole scenario, whatever its outcome. The session lasts until the test program ends. */
struct session *run_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Shows what failed. Broken rules count. */
void assert_outcome_passed(const struct outcome *outcome);
