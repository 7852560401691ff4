/*
 * A virtual gauge on a virtual cell, for a driver's unit tests. The caller is the host: its
 * transfers cross the simulated wires, and the scenario's steps run alongside as time passes. Time
 * passes only in transfers, delays, waits and steps.
 *
 * Benches are independent, and each may be used by one thread at a time. No call exits or prints.
 * A call that fails returns NULL or a negative enum bqsim_status, and bqsim_last_error says why.
 * Later versions only add: calls, statuses, and members at the end of the structs that bqsim owns.
 */
#ifndef BQSIM_BQSIM_H
#define BQSIM_BQSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

typedef struct bqsim_bench bqsim_bench;

enum bqsim_status {
    BQSIM_BUSY = 1, /* only from bqsim_i2c_begin and bqsim_i2c_poll */
    BQSIM_OK = 0,
    BQSIM_ERROR = -1,  /* bad input, or a file that cannot be written */
    BQSIM_OVER = -2,   /* the run has ended: by `duration`, a step's time-out, or bqsim_finish */
    BQSIM_FAILED = -3, /* the run, or the steps just played, did not pass */
    BQSIM_ADDRESS_NACK = -4,
    BQSIM_DATA_NACK = -5,
    BQSIM_TIMEOUT = -6,  /* a stretched clock, an unanswered HDQ read, or a wait in vain */
    BQSIM_BUS_ERROR = -7 /* a line was low when the master needed it high */
};

const char *bqsim_version(void);
/* Of this thread's last call that failed; "" if none has. */
const char *bqsim_last_error(void);

/*
 * A bench from a scenario file or from its text: at time 0, with the chip about to start up,
 * unless the scenario has `restore` or `host.start`.
 * `overrides` is NULL, or a list of "KEY=VALUE", as for --set, that ends with NULL.
 */
bqsim_bench *bqsim_open(const char *path, const char *const *overrides);
bqsim_bench *bqsim_open_text(const char *yaml, const char *const *overrides);
/* A bench at the time of a saved state, as from a scenario that has only `restore: PATH`. */
bqsim_bench *bqsim_open_saved(const char *path, const char *const *overrides);
/* Writes the state at this instant, as a `save` step does. The run goes on. */
int bqsim_save(bqsim_bench *bench, const char *path);
/* Records what `bqsim run -o` would. Call it straight after opening; finishing writes it. */
int bqsim_record(bqsim_bench *bench, const char *folder);
/* Keeps samples in memory from now on, as the scenario's `record` says. */
int bqsim_keep_samples(bqsim_bench *bench);
/* Those so far, as the text of samples.csv. It lasts until the next call with this bench. */
const char *bqsim_get_samples(bqsim_bench *bench);
/*
 * Ends the run where it stands. BQSIM_FAILED if it has any problem but `not-modelled`, and the
 * last error then lists them. The bench can still be looked at.
 */
int bqsim_finish(bqsim_bench *bench);
/* Finishes the run, if that is still to do, and frees the bench. NULL is ignored. */
void bqsim_close(bqsim_bench *bench);

/* Time. The clock of a NULL bench is 0. */
uint64_t bqsim_now_ns(const bqsim_bench *bench);
int bqsim_delay_ns(bqsim_bench *bench, uint64_t ns);
int bqsim_delay_us(bqsim_bench *bench, uint64_t us);
int bqsim_delay_ms(bqsim_bench *bench, uint64_t ms);
/* For another simulator to keep in step: no line or pin changes by itself before this time. */
uint64_t bqsim_next_event_ns(bqsim_bench *bench);

/* Steps, as in a scenario: one ("rest: 1 h") or a list. */
/* Plays them now, beside any that are running, and returns when they are done. */
int bqsim_play(bqsim_bench *bench, const char *steps);
/* Adds them to the end of the scenario's steps, and returns at once. */
int bqsim_queue(bqsim_bench *bench, const char *steps);
/* Lets time pass until the scenario's steps, and those queued, are done. */
int bqsim_run_steps(bqsim_bench *bench);
/* The same for at most that long. Like a delay, it does not say whether they passed. */
int bqsim_run_steps_for(bqsim_bench *bench, uint64_t most_ns);
/* 1 while some are not done, else 0. */
int bqsim_steps_running(bqsim_bench *bench);

/* The surroundings. Current and power are positive when charging. A load replaces the last one. */
int bqsim_set_current(bqsim_bench *bench, double current_a);
int bqsim_set_power(bqsim_bench *bench, double power_w);
int bqsim_set_charger(bqsim_bench *bench, double current_a, double voltage_v);
int bqsim_set_ambient(bqsim_bench *bench, double ambient_c);
/* Of `cell: supply`. */
int bqsim_set_voltage(bqsim_bench *bench, double voltage_v);
int bqsim_set_battery(bqsim_bench *bench, bool present);
/* The value of a `fault` step: "brown-out", "{kind: nack, count: 1}" or "none". */
int bqsim_inject(bqsim_bench *bench, const char *fault);

/* I2C. Addresses have 7 bits. */
struct bqsim_i2c_message {
    uint8_t address;
    bool read;
    size_t length;
    uint8_t *data;
};

/* One transaction; its messages are joined by repeated starts. */
int bqsim_i2c_transfer(bqsim_bench *bench, const struct bqsim_i2c_message *messages, size_t count);
/* A write, then a read after a repeated start. Either length may be 0. */
int bqsim_i2c(bqsim_bench *bench, uint8_t address, const void *out, size_t out_length, void *in,
              size_t in_length);
/*
 * bqsim_i2c_transfer with a say in its end. With `keep_bus`, one that succeeds sends no stop, and
 * the next begins with a repeated start. `done`, unless NULL, gets the number of data bytes that
 * crossed before any that was refused.
 */
int bqsim_i2c_transfer_part(bqsim_bench *bench, const struct bqsim_i2c_message *messages,
                            size_t count, bool keep_bus, size_t *done);
/* A write, and an SMBus block read: a count from 1 to 32, that many bytes, and `extra` more. */
int bqsim_i2c_read_block(bqsim_bench *bench, uint8_t address, const void *out, size_t out_length,
                         uint8_t *in, size_t extra);
int bqsim_i2c_set_speed(bqsim_bench *bench, uint32_t hz);
/*
 * The same transaction for another simulator, which keeps the time: neither call lets any pass.
 * Poll at each bqsim_next_event_ns until it is not BQSIM_BUSY; the data must last until then.
 */
int bqsim_i2c_begin(bqsim_bench *bench, const struct bqsim_i2c_message *messages, size_t count);
int bqsim_i2c_poll(bqsim_bench *bench);

/*
 * A device on the I2C bus that the caller models. Each call gets `context`, and any may be NULL.
 * From inside them a model may look at the bench, use bqsim_set_... and call bqsim_wake_device.
 */
struct bqsim_device {
    void *context;
    bool (*start)(void *context, bool read);    /* its address has come; true acknowledges */
    bool (*write)(void *context, uint8_t byte); /* true acknowledges */
    uint8_t (*read)(void *context);
    void (*stop)(void *context);
    void (*wake)(void *context);
};

/* It takes the place of one in the scenario's `devices` that has the same name and address. */
int bqsim_add_device(bqsim_bench *bench, const char *name, uint8_t address,
                     const struct bqsim_device *device);
/* Has its `wake` called once, after that long. A later call replaces it; UINT64_MAX cancels it. */
int bqsim_wake_device(bqsim_bench *bench, const char *name, uint64_t after_ns);

/* HDQ, with the scenario's timing. Each transaction starts with a break. */
int bqsim_hdq_read(bqsim_bench *bench, uint8_t address, uint8_t *byte);
int bqsim_hdq_write(bqsim_bench *bench, uint8_t address, uint8_t byte);

/* The bus lines, which are open-drain, and the gauge's pins, by name: "SDA", "HDQ", "GPOUT". */
enum bqsim_drive { BQSIM_LOW, BQSIM_HIGH, BQSIM_FLOAT };

int bqsim_pin_drive(bqsim_bench *bench, const char *pin, enum bqsim_drive drive);
/* 0 or 1. It takes no time, so a loop that polls it needs a delay. */
int bqsim_pin_read(bqsim_bench *bench, const char *pin);
/* Lets time pass until the pin has that level, or for at most that long. */
int bqsim_pin_wait(bqsim_bench *bench, const char *pin, bool high, uint64_t most_ns);
/* The lines of this bus, then the gauge's pins. NULL past the last. */
const char *bqsim_pin_name(const bqsim_bench *bench, int index);
/* Bit n is for name n: a line that more than bqsim_pin_drive holds low, or a pin that is low. */
uint32_t bqsim_pins_pulled(bqsim_bench *bench);

/* Looking, which causes no bus traffic and changes nothing. */
struct bqsim_truth {
    double current_a, voltage_v, temp_c;
    double soc_pct; /* NAN in a replay */
    double capacity_ah;
    double passed_ah; /* net, since the run began */
};

/* The bench's own, which the next call of this overwrites. All NAN for a NULL bench. */
const struct bqsim_truth *bqsim_get_truth(bqsim_bench *bench);
/* A register or bit, raw: "VOLT", "FLAGS.VDQ". */
int bqsim_peek(bqsim_bench *bench, const char *name, int32_t *value);
/* An expression's value as a report has it: registers raw, else V, A, Ah, s, °C, %, or 0 and 1. */
int bqsim_evaluate(bqsim_bench *bench, const char *expression, double *value);

enum bqsim_problem_kind {
    BQSIM_RULE_BROKEN,
    BQSIM_NOT_MODELLED, /* the simulator's shortcoming, which fails no run */
    BQSIM_EXPECTATION_FAILED,
    BQSIM_RUN_STOPPED,
    BQSIM_EXPECTATION_NOT_REACHED /* the run ended before it had run once */
};

struct bqsim_problem {
    enum bqsim_problem_kind kind;
    const char *rule; /* "i2c.bus-free"; "" if it is about no rule */
    uint64_t count;
    uint64_t first_ns;
    const char *message;
    const char *basis; /* of a rule's limit: "documented", "observed" or "assumed"; else "" */
};

/* The problems so far, one for each rule or `expect` step. A few rules are judged at the end. */
int bqsim_problem_count(bqsim_bench *bench);
/* The bench's own, which the next call of this overwrites. NULL past the last. */
const struct bqsim_problem *bqsim_get_problem(bqsim_bench *bench, int index);
/* How often that rule has been broken. A name that is no rule's is an error. */
int bqsim_times_broken(bqsim_bench *bench, const char *rule);

/* What the gauge's firmware decided, and why. Decisions fail no run. */
struct bqsim_decision {
    const char *topic;   /* "qmax" */
    const char *outcome; /* "done" or "refused" */
    const char *reason;  /* "temperature" */
    const char *basis;   /* of the rule: "documented", "observed" or "assumed" */
    uint64_t count;
    uint64_t time_ns; /* of the message: the first time, or the largest jump */
    const char *message;
};

/* The decisions so far, one for each reason, in the order of their times. */
int bqsim_decision_count(bqsim_bench *bench);
/* The bench's own, which the next call of this overwrites. NULL past the last. */
const struct bqsim_decision *bqsim_get_decision(bqsim_bench *bench, int index);

/* Advice on the set-up or the host, which fails no run. Some comes only with bqsim_finish. */
struct bqsim_advice {
    const char *name; /* "host.gap-inserted" */
    const char *message;
};

int bqsim_advice_count(bqsim_bench *bench);
/* The bench's own, which the next call of this overwrites. NULL past the last. */
const struct bqsim_advice *bqsim_get_advice(bqsim_bench *bench, int index);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
