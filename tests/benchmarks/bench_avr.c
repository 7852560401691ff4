/* An Arduino sketch that never sleeps: under bqsim, and on simavr alone with a silent bus. */
#include <avr_uart.h>
#include <sim_elf.h>
#include <stdio.h>

#include "tests/benchmarks/measure.h"
#include "tests/support/files.h"

enum { CLOCK_HZ = 16000000, SIMULATED_S = 10 };

static double children_ms(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1e3 +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e3;
}

static double bare_ms(elf_firmware_t *firmware)
{
    uint32_t no_flags = 0;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    firmware->frequency = CLOCK_HZ;
    avr_load_firmware(avr, firmware);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    double start_ms = processor_ms();
    while (avr->cycle < (uint64_t)SIMULATED_S * CLOCK_HZ && avr_run(avr) == cpu_Running)
        continue;
    return (processor_ms() - start_ms) * SIMULATED_S * CLOCK_HZ / (double)avr->cycle;
}

int main(void)
{
    static elf_firmware_t firmware;
    struct command_result result =
        shell("cd '" SOURCE_DIR "/tests/plugins/avr' && ./build-sketch.sh wire.ino '%s'",
              scratch_path("wire.elf"));
    double start_ms = children_ms();
    scratch_file("avr.yaml", "chip: bq27500\nhost: {avr: wire.elf}\n");
    if (result.status == 0)
        result = shell("bqsim run avr.yaml --set duration=%ds", SIMULATED_S);
    double bqsim_ms = children_ms() - start_ms;
    if (result.status != 0 || elf_read_firmware(scratch_path("wire.elf"), &firmware) != 0) {
        fprintf(stderr, "%s%s", result.out, result.err);
        return 1;
    }
    double simavr_ms = bare_ms(&firmware);
    printf("An awake AVR at 16 MHz: %.1f times real time, and %.2f times bare simavr's speed\n",
           SIMULATED_S * 1e3 / bqsim_ms, simavr_ms / bqsim_ms);
    return 0;
}
