/*
 * The HAL for host plugins: firmware compiled natively into a shared object, which a scenario names
 * under `host.plugin`. The plugin defines bqsim_host_main, and may block there for ever.
 *
 * Only these calls take simulated time. When the run ends, the call in progress does not return.
 * Later versions of the HAL only add to it.
 */
#ifndef BQSIM_HOST_H
#define BQSIM_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BQSIM_HOST_VERSION 1

#pragma GCC visibility push(default)

/* argv[0] is the plugin's path, and the rest is `host.args`. A result other than 0 fails the run.
 */
int bqsim_host_main(int argc, char **argv);

/*
 * Optional, and called before the run, in another process and without the HAL. Returns 0, or
 * describes a problem and returns the index of the argument at fault.
 */
int bqsim_host_check(int argc, char **argv, char *problem, size_t size);

/* Lets bqsim refuse a plugin that was built for a newer HAL. */
extern const unsigned bqsim_host_version __attribute__((weak));
/* NOLINTNEXTLINE(misc-definitions-in-headers): the linker keeps one. */
const unsigned bqsim_host_version = BQSIM_HOST_VERSION;

/* Time. Reading the clock costs a little of it, so a loop that polls it ends. */
uint64_t host_clock_ns(void);
void host_delay_ns(uint64_t ns);
void host_delay_us(uint64_t us);
void host_delay_ms(uint64_t ms);
/* Sleeps until an interrupt handler has run, or for at most that long. */
void host_wait_for_interrupt(uint64_t most_ns);
/*
 * An empty endless loop, `while (1);`, fails the run as a spin. After this call, `idle` is called
 * over and over in its place.
 */
void host_on_halt(void (*idle)(void));

/* I2C, at the scenario's bus.speed. Addresses have 7 bits. */
enum host_status {
    HOST_OK,
    HOST_ADDRESS_NACK,
    HOST_DATA_NACK,
    HOST_TIMEOUT, /* a stretched clock, an unanswered HDQ read, or a silent UART */
    HOST_BUS_ERROR
};

struct host_i2c_message {
    uint8_t address;
    bool read;
    size_t length;
    uint8_t *data;
};

/* One transaction; its messages are joined by repeated starts. */
enum host_status host_i2c_transfer(const struct host_i2c_message *messages, size_t count);
/*
 * The same without the stop: on success it holds SCL low, and the next transfer begins with a
 * repeated start. With no messages, it sends the stop that is owed, if any.
 */
enum host_status host_i2c_transfer_open(const struct host_i2c_message *messages, size_t count);
/*
 * The same for a controller that moves one message in several pieces. `left_out` is a sum of these:
 * the start and address on a bus that it holds, the stop, and the NACK that would end a read.
 */
enum { HOST_I2C_NO_START = 1, HOST_I2C_NO_STOP = 2, HOST_I2C_NO_NACK = 4 };
enum host_status host_i2c_transfer_part(const struct host_i2c_message *messages, size_t count,
                                        unsigned left_out);
/* A write, then a read after a repeated start. Either length may be 0. */
enum host_status host_i2c(uint8_t address, const uint8_t *out, size_t out_length, uint8_t *in,
                          size_t in_length);
void host_i2c_set_speed(uint32_t hz);
void host_i2c_set_stretch_limit(uint64_t ns);
/*
 * By default the master waits out the part's bus-free time before each start, which real
 * controllers do not. After this call it leaves only `ns` after this host's last stop, unless the
 * scenario sets bus.gap.
 */
void host_i2c_set_gap(uint64_t ns);

/* A hardware HDQ master with the scenario's timing. Each transaction starts with a break. */
enum host_status host_hdq_read(uint8_t address, uint8_t *byte);
enum host_status host_hdq_write(uint8_t address, uint8_t byte);

/* GPIO on the bus lines and the gauge's pins. Reading or driving one costs a little time. */
enum { HOST_NO_PIN = -1 };
enum host_drive { HOST_LOW, HOST_HIGH, HOST_FLOAT }; /* the bus lines are open-drain */
enum host_edge { HOST_RISING = 1, HOST_FALLING = 2, HOST_BOTH_EDGES = 3 };

/* By the datasheet's name ("HDQ", "SCL", "GPOUT"), or by a name that `host.pins` wires ("7"). */
int host_pin(const char *name);
/* HOST_NO_PIN is a pin with nothing attached: it ignores drives, and reads high. */
void host_pin_drive(int pin, enum host_drive drive);
bool host_pin_read(int pin);
/* Handlers run inside the HAL call in progress, one at a time. A NULL handler detaches. */
void host_pin_on_edge(int pin, enum host_edge edges, void (*handler)(void *context), void *context);
/* While they are off, an edge is held until they are on again. */
void host_interrupts(bool enabled);

/* For a simulated processor, which counts its own time: these take none. */
uint64_t host_now_ns(void);
/* No pin changes before this time, unless the host drives one or prints. */
uint64_t host_next_event_ns(void);
void host_pin_set(int pin, enum host_drive drive);
bool host_pin_level(int pin);

/* A UART whose TX and RX are both wired to HDQ, so it hears its own echo. 8 data bits, no parity.
 */
void host_uart_open(uint32_t baud, unsigned stop_bits);
/* Queues the bytes and returns; host_uart_flush waits until they have left. */
void host_uart_write(const uint8_t *bytes, size_t count);
void host_uart_flush(void);
size_t host_uart_available(void);
/* HOST_BUS_ERROR is a framing error; the byte is still given. */
enum host_status host_uart_read(uint8_t *byte, uint64_t timeout_ns);

/* One line of output, which is shown and recorded. */
void host_log(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The same as a stream, for a serial console: a line is complete at its newline. */
void host_print(const char *text, size_t length);
/* A line about the host, not from it: shown and recorded, but no part of `host.output`. */
void host_remark(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Ends the run as failed. */
void host_fail(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
