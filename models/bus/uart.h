/*
 * A host's UART: 8 data bits, no parity. With TX and RX on one open-drain wire it hears its echo.
 * The receiver starts on a falling edge and samples each bit once, in its middle.
 */
#pragma once

#include <stdbool.h>

#include "models/core/nanoseconds.h"

enum { UART_QUEUE_SIZE = 256 };

struct uart_character {
    uint8_t byte;
    bool framing_error; /* the line was low in the stop bit */
};

struct uart_queue {
    struct uart_character items[UART_QUEUE_SIZE];
    unsigned first, count;
};

/* One direction. Bit 0 of a frame is its start bit. */
struct uart_shifter {
    int64_t due_ns; /* NEVER_NS between frames */
    int64_t began_ns;
    unsigned bit, frame;
    struct uart_queue queue;
};

struct uart {
    uint32_t baud; /* 0: closed */
    unsigned stop_bits;
    bool pulls_low; /* TX */
    bool line_high; /* RX */
    struct uart_shifter tx, rx;
};

void uart_init(struct uart *uart);
/* While nothing is being sent. A frame being received is lost; whole ones are kept. */
void uart_open(struct uart *uart, uint32_t baud, unsigned stop_bits, bool line_high);

/* False if the queue is full. */
bool uart_send(struct uart *uart, int64_t now_ns, uint8_t byte);
/* False if nothing has come. What comes while the queue is full is lost. */
bool uart_receive(struct uart *uart, struct uart_character *character);

void uart_edge(struct uart *uart, int64_t now_ns, bool high);
/* Call at the deadline, and then put pulls_low on the wire. */
void uart_run(struct uart *uart, int64_t now_ns);

static inline int64_t uart_deadline_ns(const struct uart *uart)
{
    return min_ns(uart->tx.due_ns, uart->rx.due_ns);
}

static inline bool uart_sending(const struct uart *uart)
{
    return uart->tx.due_ns != NEVER_NS;
}
