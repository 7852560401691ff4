/*
 * What the adapters share: time, pins, a console, and the work that a microcontroller does beside
 * its program. Users' code is compiled to call a hook in each basic block, so that it can also
 * use port registers and wait for an interrupt's flag, neither of which calls anything.
 */
#pragma once

#include "bqsim/host.h"
#include "models/core/nanoseconds.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Each may be NULL. */
struct board_hooks {
    void (*write_ports)(void); /* carries what was stored in port registers to the pins */
    void (*read_ports)(void);  /* once set, runs in every basic block, which then takes time */
    void (*background)(void);  /* a transfer that waits to be made; cleared before it is called */
};
extern struct board_hooks board_hooks;
/* Goes up with every use of the adapter. */
extern unsigned board_calls;
/* Goes up with every basic block of the user's code. */
extern uint64_t board_blocks;

/* False while static constructors run, when there is no bench yet. */
bool board_is_running(void);
/* Comes before whatever takes time. Gives board_is_running(). */
bool board_sync(void);
void board_run_background(void);

/* Waits with every pin floating. The board's clock counts from the end of that. */
void board_boot(uint32_t ms);
uint64_t board_clock_ns(void);
/* The same, but reading it takes no time and is no use of the adapter. */
uint64_t board_now_ns(void);
/*
 * Calls `ring` once, when the board's clock reaches that time, from whatever waits, spins or reads
 * the clock. There is one alarm, and NULL clears it. An edge's handler may set it.
 */
void board_set_alarm(uint64_t at_ns, void (*ring)(void));
/* A second alarm, for a scheduler. It rings after the first, and `ring` may switch stacks. */
void board_set_preemption(uint64_t at_ns, void (*ring)(void));
/* A program that does nothing but poll this is moved on to the next millisecond. */
uint32_t board_poll_ms(void);
void board_delay_ns(uint64_t ns);
/* Spends the time of a call on a pin: more and more, once the pins have long been still. */
void board_pin_call(uint64_t ns);
void board_sleep_ns(uint64_t most_ns);
/* Gives the earlier setting. */
bool board_set_interrupts(bool enabled);
bool board_interrupts_enabled(void);
/* Whether a handler that board_pin_on_edge was given is running. */
bool board_in_handler(void);

/* A zeroed struct is an input that has not been looked up in `host.pins`. */
struct board_pin {
    char name[8];
    int line;
    bool driven, high, read_high, explained;
    void (*handler)(void *context), *context;
};

/* Takes the first of the names, which end with NULL, that is wired. */
void board_pin_wire(struct board_pin *pin, const char *const *names);
void board_pin_drive(struct board_pin *pin, bool driven, bool high);
bool board_pin_read(struct board_pin *pin);
/* The same for a whole port's sake: an unwired pin is not remarked on, and takes no time. */
bool board_pin_peek(const struct board_pin *pin);
void board_pin_on_edge(struct board_pin *pin, enum host_edge edges, void (*handler)(void *),
                       void *context);
bool board_has_hdq(void);

/*
 * Notes the use of something that does nothing here, such as "SPI". The run lists each name once,
 * when the program next uses its hardware. The text must last.
 */
void board_ignore(const char *name); /* NOLINT(readability-redundant-declaration) */
void board_list_ignored(void);

/* Marks a variable that keeps its value if an adapter resets the program's memory. */
#define BOARD_RETAINED __attribute__((section("board_retained")))

/* The serial port that printf uses, as below. */
extern uint32_t board_stdio_baud, board_stdio_buffered;
/* Prints, and takes the time of a serial port that has `buffered` bytes of room. 0 baud is free. */
void board_console_write(const void *bytes, size_t count, uint32_t baud, size_t buffered);

#ifdef __cplusplus
}
#endif
