/*
 * A bench that keeps in step with Zephyr's native_sim. Applications include this as
 * <bqsim/zephyr.h> for its first call; the others are for the module's drivers.
 */
#pragma once

#include <bqsim/bqsim.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For the library's calls that take no time. Call this afresh after any sleep or transfer. */
bqsim_bench *bqsim_zephyr_bench(void);

/* One struct i2c_msg. */
struct bqsim_zephyr_piece {
    uint8_t *data;
    size_t length;
    bool read, restart;
};

/*
 * Starts one transaction. Pieces in one direction make one message, unless they ask for a restart.
 * Both give BQSIM_BUSY until it is complete, and the pieces must last until then.
 */
int bqsim_zephyr_i2c_begin(uint8_t address, const struct bqsim_zephyr_piece *pieces, size_t count);
int bqsim_zephyr_i2c_status(void);
int bqsim_zephyr_i2c_set_speed(uint32_t hz);

enum { BQSIM_ZEPHYR_MOST_LINES = 32 };
enum {
    BQSIM_ZEPHYR_FALLING = 1,
    BQSIM_ZEPHYR_RISING = 2,
    BQSIM_ZEPHYR_LOW = 4,
    BQSIM_ZEPHYR_HIGH = 8
};

/* The name must last. A wrong one ends the program. */
void bqsim_zephyr_wire(unsigned line, const char *name);
void bqsim_zephyr_drive(unsigned line, enum bqsim_drive drive);
/* Bit n is line n, in both. */
uint32_t bqsim_zephyr_levels(void);
uint32_t bqsim_zephyr_take_interrupts(void);
void bqsim_zephyr_set_triggers(unsigned line, unsigned triggers);

/* What the bench needs of native_sim. */
struct bqsim_zephyr_runner {
    uint64_t (*now_us)(void);
    /* Asks for bqsim_zephyr_follow at that time, in place of any earlier request. */
    void (*wake_at)(uint64_t us);
    void (*interrupt_i2c)(void);
    void (*interrupt_gpio)(void);
    void (*exit)(int status);
    bool is_test; /* it ends itself, so it outlasts the steps and fails if the run ends first */
};

/* False, with a message, if the scenario is bad. `folder` is NULL, or where to record the run. */
bool bqsim_zephyr_open(const struct bqsim_zephyr_runner *runner, const char *scenario,
                       const char *const *overrides, const char *folder);
void bqsim_zephyr_follow(void);
/* Prints the verdict, and gives whether the run passed. */
bool bqsim_zephyr_close(void);

#ifdef __cplusplus
}
#endif
