#include "models/bus/uart.h"

enum { FIRST_STOP_BIT = 9 };

static bool push(struct uart_queue *queue, struct uart_character character)
{
    if (queue->count == UART_QUEUE_SIZE)
        return false;
    queue->items[(queue->first + queue->count++) % UART_QUEUE_SIZE] = character;
    return true;
}

static bool pop(struct uart_queue *queue, struct uart_character *character)
{
    if (!queue->count)
        return false;
    *character = queue->items[queue->first];
    queue->first = (queue->first + 1) % UART_QUEUE_SIZE;
    queue->count--;
    return true;
}

static int64_t half_bits_ns(const struct uart *uart, unsigned count)
{
    return count * (NS_PER_S / 2) / uart->baud;
}

void uart_init(struct uart *uart)
{
    *uart = (struct uart){.tx.due_ns = NEVER_NS, .rx.due_ns = NEVER_NS};
}

void uart_open(struct uart *uart, uint32_t baud, unsigned stop_bits, bool line_high)
{
    uart->baud = baud;
    uart->stop_bits = stop_bits;
    uart->line_high = line_high;
    uart->rx.due_ns = NEVER_NS;
}

static void load_frame(struct uart_shifter *tx, int64_t now_ns)
{
    struct uart_character next = {0};
    tx->due_ns = pop(&tx->queue, &next) ? now_ns : NEVER_NS;
    tx->began_ns = now_ns;
    tx->bit = 0;
    tx->frame = ~0U << FIRST_STOP_BIT | (unsigned)next.byte << 1;
}

bool uart_send(struct uart *uart, int64_t now_ns, uint8_t byte)
{
    if (!push(&uart->tx.queue, (struct uart_character){.byte = byte}))
        return false;
    if (!uart_sending(uart))
        load_frame(&uart->tx, now_ns);
    return true;
}

bool uart_receive(struct uart *uart, struct uart_character *character)
{
    return pop(&uart->rx.queue, character);
}

static void send_bit(struct uart *uart)
{
    struct uart_shifter *tx = &uart->tx;
    if (tx->bit == FIRST_STOP_BIT + uart->stop_bits) {
        load_frame(tx, tx->due_ns);
        return;
    }
    uart->pulls_low = !(tx->frame >> tx->bit++ & 1);
    tx->due_ns = tx->began_ns + half_bits_ns(uart, 2 * tx->bit);
}

static void sample_bit(struct uart *uart)
{
    struct uart_shifter *rx = &uart->rx;
    bool false_start = rx->bit == 0 && uart->line_high;
    if (rx->bit == FIRST_STOP_BIT)
        push(&rx->queue, (struct uart_character){(uint8_t)(rx->frame >> 1), !uart->line_high});
    if (rx->bit == FIRST_STOP_BIT || false_start) {
        rx->due_ns = NEVER_NS;
        return;
    }
    rx->frame |= (unsigned)uart->line_high << rx->bit++;
    rx->due_ns = rx->began_ns + half_bits_ns(uart, 2 * rx->bit + 1);
}

void uart_edge(struct uart *uart, int64_t now_ns, bool high)
{
    struct uart_shifter *rx = &uart->rx;
    while (rx->due_ns <= now_ns)
        sample_bit(uart);
    uart->line_high = high;
    if (high || !uart->baud || rx->due_ns != NEVER_NS)
        return;
    rx->began_ns = now_ns;
    rx->bit = rx->frame = 0;
    rx->due_ns = now_ns + half_bits_ns(uart, 1);
}

void uart_run(struct uart *uart, int64_t now_ns)
{
    while (uart->rx.due_ns <= now_ns)
        sample_bit(uart);
    while (uart->tx.due_ns <= now_ns)
        send_bit(uart);
}
