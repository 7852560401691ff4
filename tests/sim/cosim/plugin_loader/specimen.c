/* A plugin with one behaviour, good or bad, for each first argument. */
#include <bqsim/host.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define CHECK(condition) ((condition) ? (void)0 : host_fail("line %d: %s", __LINE__, #condition))

static volatile int never, *volatile nowhere;
static uint64_t edge_ns[2];
static unsigned edge_count;
static int scl, sda;

__attribute__((no_sanitize("undefined"))) static void crash(void)
{
    *nowhere = 1;
}

static void recurse(void) /* NOLINT(misc-no-recursion) */
{
    volatile char frame[512];
    frame[0] = 1;
    if (!never)
        recurse();
    never = frame[0] != 0;
}

static void quit(void)
{
    exit(3);
}

static void get_killed(void)
{
    raise(SIGKILL);
}

static void spin(void)
{
    fputs("spinning\n", stderr);
    while (!never)
        continue;
}

static void spin_on_calls(void)
{
    while (!never)
        host_delay_ns(0);
}

static void wide_address(void)
{
    host_i2c(0xAA, NULL, 0, NULL, 0);
}

static void talk(void)
{
    printf("through %s\r\n\033[2J", "printf");
    CHECK(write(STDOUT_FILENO, "raw\n", 4) == 4);
}

static void count_ticks(void)
{
    for (uint64_t ms = host_clock_ns() / 1000000, next; ms < 60000; ms = next) {
        next = host_clock_ns() / 1000000;
        CHECK(next - ms <= 1);
    }
}

static void on_edge(void *context)
{
    (void)context;
    edge_ns[edge_count++ % 2] = host_clock_ns();
}

static void await_pulses(void)
{
    int gpout = host_pin("2");
    host_pin_on_edge(gpout, HOST_BOTH_EDGES, on_edge, NULL);
    host_wait_for_interrupt(UINT64_MAX);
    host_wait_for_interrupt(UINT64_MAX);
    CHECK(edge_count == 2 && edge_ns[1] - edge_ns[0] > 980000 && edge_ns[1] - edge_ns[0] < 1020000);

    host_interrupts(false);
    while (host_pin_read(gpout))
        continue;
    uint64_t fell_ns = host_clock_ns();
    CHECK(edge_count == 2);
    host_interrupts(true);
    CHECK(edge_count == 3);
    host_wait_for_interrupt(UINT64_MAX);
    CHECK(edge_ns[1] - fell_ns > 980000 && edge_ns[1] - fell_ns < 1020000);
    host_log("two pulses");
}

static void set_line(int pin, bool high)
{
    host_pin_drive(pin, high ? HOST_FLOAT : HOST_LOW);
    while (pin == scl && high && !host_pin_read(scl))
        continue;
    host_delay_us(5);
}

/* Eight bits and the acknowledge, out and in at once. */
static unsigned exchange(unsigned out)
{
    unsigned in = 0;
    for (int bit = 8; bit >= 0; bit--) {
        set_line(sda, out >> bit & 1);
        set_line(scl, true);
        in = in << 1 | host_pin_read(sda);
        set_line(scl, false);
    }
    return in;
}

static void condition(bool sda_after)
{
    set_line(sda, !sda_after);
    set_line(scl, true);
    set_line(sda, sda_after);
    set_line(scl, sda_after);
}

static void bit_bang_i2c(void)
{
    scl = host_pin("SCL");
    sda = host_pin("SDA");
    condition(false);
    CHECK(!(exchange(0xAA << 1 | 1) & 1) && !(exchange(0x08 << 1 | 1) & 1));
    condition(false);
    CHECK(!(exchange(0xAB << 1 | 1) & 1));
    unsigned low = exchange(0x1FE) >> 1, high = exchange(0x1FF) >> 1;
    condition(true);
    host_log("%u mV", high << 8 | low);
}

static void frame_characters(void)
{
    uint8_t byte = 0xA5;
    host_uart_open(10000, 2);
    uint64_t began_ns = host_clock_ns();
    host_uart_write(&byte, 1);
    host_uart_flush();
    CHECK((host_clock_ns() - began_ns) / 1000 == 1100);
    CHECK(host_uart_read(&byte, 0) == HOST_OK && byte == 0xA5);

    static const struct {
        unsigned low_us;
        enum host_status status;
        uint8_t byte;
    } pulses[] = {{45, HOST_TIMEOUT, 0xA5}, {55, HOST_OK, 0xFF}, {245, HOST_OK, 0xFE},
                  {255, HOST_OK, 0xFC},     {945, HOST_OK, 0},   {955, HOST_BUS_ERROR, 0}};
    for (size_t i = 0; i < sizeof pulses / sizeof *pulses; i++) {
        host_pin_drive(host_pin("HDQ"), HOST_LOW);
        host_delay_us(pulses[i].low_us);
        host_pin_drive(host_pin("HDQ"), HOST_FLOAT);
        CHECK(host_uart_read(&byte, 2000000) == pulses[i].status && byte == pulses[i].byte);
    }
}

int bqsim_host_main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*act)(void);
    } acts[] = {{"crash", crash},         {"recurse", recurse},  {"abort", abort},
                {"exit", quit},           {"spin", spin},        {"spin-on-calls", spin_on_calls},
                {"wide", wide_address},   {"talk", talk},        {"ticks", count_ticks},
                {"pulses", await_pulses}, {"i2c", bit_bang_i2c}, {"uart", frame_characters},
                {"killed", get_killed}};
    sleep(3);
    usleep(750000);
    nanosleep(&(struct timespec){.tv_nsec = 250000000}, NULL);
    for (int i = 1; i < argc; i++)
        host_log("<%s>", argv[i]);
    for (size_t i = 0; argc > 1 && i < sizeof acts / sizeof *acts; i++) {
        if (strcmp(acts[i].name, argv[1]) == 0) {
            acts[i].act();
            return 0;
        }
    }
    return 7;
}
