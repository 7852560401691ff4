/*
 * The types of the SDK's other peripherals, and the calls for which a result of 0 would not do.
 * `bqsim plugin` supplies their other functions and constants as the compiler misses them.
 */
#pragma once

#include "pico_gpio.h"
#include "pico_time.h"

PICO_BEGIN_C

/* Plain memory, with the registers that programs usually name. */
typedef struct pico_registers {
    io_rw_32 ctrl, cr0, cr1, dr, sr, icr, imsc, fifo, cs, result, fdebug, fstat, flevel, irq;
    io_rw_32 intr, ints0, ints1, inte0, inte1, abort, input_sync_bypass;
    io_rw_32 read_addr, write_addr, transfer_count, ctrl_trig, al1_transfer_count_trig;
    io_rw_32 al2_write_addr_trig, al3_read_addr_trig, al3_transfer_count;
    io_rw_32 stat, direct_csr, direct_tx, direct_rx, aircr, scr, csr, rvr, cvr, randombit;
    io_rw_32 txf[4], rxf[4], scratch[8], instr_mem[32], io[48], atrans[8];
    struct {
        io_rw_32 read_addr, write_addr, transfer_count, ctrl_trig, al1_ctrl, al2_write_addr_trig;
        io_rw_32 al3_read_addr_trig, al3_transfer_count, cc, top, ctr, clkdiv, shiftctrl;
        io_rw_32 timing, rfmt, rcmd, wfmt, wcmd;
    } ch[16], slice[12], sm[4], m[2];
} pio_hw_t, spi_inst_t, spi_hw_t, dma_channel_hw_t, *PIO;

extern struct pico_registers pico_blocks[6];
#define pio0 (&pico_blocks[0])
#define pio1 (&pico_blocks[1])
#define pio2 (&pico_blocks[2])
#define spi0 (&pico_blocks[3])
#define spi1 (&pico_blocks[4])
#define spi_default spi0
#define pio0_hw pio0
#define pio1_hw pio1
#define dma_hw (&pico_blocks[5])
#define spi_get_hw(spi) (spi)
#define uart_get_hw(uart) dma_hw
#define dma_channel_hw_addr(channel) dma_hw

typedef struct {
    uint32_t ctrl, csr, div, top, clkdiv, execctrl, shiftctrl, pinctrl;
} pwm_config, pio_sm_config, dma_channel_config, dma_channel_config_t;

typedef struct pio_program {
    const uint16_t *instructions;
    uint8_t length;
    int8_t origin;
    uint8_t pio_version, used_gpio_ranges;
} pio_program_t;

typedef struct {
    int16_t year;
    int8_t month, day, dotw, hour, min, sec;
} datetime_t;

#define PICO_UNIQUE_BOARD_ID_SIZE_BYTES 8
typedef struct {
    uint8_t id[PICO_UNIQUE_BOARD_ID_SIZE_BYTES];
} pico_unique_board_id_t;

typedef uint spi_cpol_t, spi_cpha_t, spi_order_t;
enum pio_src_dest { pio_pins, pio_x, pio_y, pio_null, pio_pindirs, pio_pc, pio_isr, pio_osr };

pwm_config pico_no_config(void);
#define pwm_get_default_config() pico_no_config()
#define pio_get_default_sm_config() pico_no_config()
#define dma_channel_get_default_config(channel) pico_no_config()
#define dma_get_channel_config(channel) pico_no_config()

/* Gives `result`, and zeroes what would be read. */
int pico_ignore_call(const char *name, int result, void *read, size_t size);
#define PICO_IGNORED(name, result) pico_ignore_call(#name, (int)(result), NULL, 0)
#define adc_read() ((uint16_t)PICO_IGNORED(adc_read, 2048))
#define watchdog_update() board_ignore("watchdog_update")
#define pio_can_add_program(...) PICO_IGNORED(pio_can_add_program, true)
#define pio_claim_free_sm_and_add_program(...) PICO_IGNORED(pio_claim_free_sm_and_add_program, true)
#define pio_claim_free_sm_and_add_program_for_gpio_range pio_claim_free_sm_and_add_program
/* True and false in turn, which ends both a wait for data and a loop that drains it. */
bool pico_by_turns(void);
#define pio_sm_is_rx_fifo_empty(...) PICO_IGNORED(pio_sm_is_rx_fifo_empty, pico_by_turns())
#define pio_sm_is_tx_fifo_empty(...) PICO_IGNORED(pio_sm_is_tx_fifo_empty, true)
#define spi_is_writable(...) PICO_IGNORED(spi_is_writable, true)
#define spi_write_blocking(spi, bytes, count)                                                      \
    ((void)(bytes), PICO_IGNORED(spi_write_blocking, count))
#define spi_read_blocking(spi, sent, bytes, count)                                                 \
    pico_ignore_call("spi_read_blocking", (int)(count), bytes, count)
#define spi_write_read_blocking(spi, sent, bytes, count)                                           \
    pico_ignore_call("spi_write_read_blocking", (int)(count), bytes, count)

/* Flash is memory that starts erased. */
#define XIP_BASE 0x10000000
#define XIP_NOCACHE_NOALLOC_BASE XIP_BASE
#define FLASH_PAGE_SIZE 256u
#define FLASH_SECTOR_SIZE 4096u
#define FLASH_BLOCK_SIZE 65536u
void flash_range_erase(uint32_t offset, size_t count);
void flash_range_program(uint32_t offset, const uint8_t *bytes, size_t count);
int flash_safe_execute(void (*function)(void *), void *argument, uint32_t timeout_ms);

PICO_END_C
