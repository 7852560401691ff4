/* Makes the bench one of native_sim's hardware models, with options of its own. */
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "irq_ctrl.h"
#include "nsi_cmdline.h"
#include "nsi_hws_models_if.h"
#include "nsi_main.h"
#include "nsi_tasks.h"

enum { MOST_OVERRIDES = 64, STATUS_FAILED = 1, STATUS_BAD_INPUT = 2 };

static char *scenario, *folder, *override;
static const char *overrides[MOST_OVERRIDES + 1];
static uint64_t wake_us = NSI_NEVER;
static bool has_booted;

NSI_HW_EVENT(wake_us, bqsim_zephyr_follow, 500);

static void wake_at(uint64_t us)
{
    wake_us = us;
    if (has_booted)
        nsi_hws_find_next_event();
}

static void interrupt_i2c(void)
{
    hw_irq_ctrl_set_irq(I2C_IRQ);
}

static void interrupt_gpio(void)
{
    hw_irq_ctrl_set_irq(GPIO_IRQ);
}

static void add_override(char *argument, int offset)
{
    static size_t count;
    if (count == MOST_OVERRIDES) {
        fprintf(stderr, "bqsim: -bqsim_set can be given at most %d times\n", MOST_OVERRIDES);
        exit(STATUS_BAD_INPUT);
    }
    overrides[count++] = argument + offset;
}

static void add_options(void)
{
    static struct args_struct_t options[] = {
        {.option = "bqsim",
         .name = "scenario",
         .type = 's',
         .dest = &scenario,
         .descript = "The bench's scenario; by default $BQSIM_SCENARIO"},
        {.option = "bqsim_set",
         .name = "key=value",
         .type = 's',
         .dest = &override,
         .call_when_found = add_override,
         .descript = "Overrides a key of the scenario"},
        {.option = "bqsim_output",
         .name = "folder",
         .type = 's',
         .dest = &folder,
         .descript = "Records the run, as bqsim run -o does"},
        ARG_TABLE_ENDMARKER};
    nsi_add_command_line_opts(options);
}

static void open_bench(void)
{
    static const struct bqsim_zephyr_runner runner = {nsi_hws_get_time, wake_at,  interrupt_i2c,
                                                      interrupt_gpio,   nsi_exit, IS_ZTEST};
    const char *path = scenario ? scenario : getenv("BQSIM_SCENARIO");
    if (!path)
        fputs("bqsim: name a scenario with -bqsim=FILE, or in BQSIM_SCENARIO\n", stderr);
    if (!path || !bqsim_zephyr_open(&runner, path, overrides, folder))
        exit(STATUS_BAD_INPUT);
}

static void note_boot(void)
{
    has_booted = true;
}

/* An exit task cannot return a status. */
static void close_bench(void)
{
    if (!bqsim_zephyr_close())
        exit(STATUS_FAILED);
}

NSI_TASK(add_options, PRE_BOOT_1, 500);
NSI_TASK(open_bench, HW_INIT, 500);
NSI_TASK(note_boot, PRE_BOOT_3, 1);
NSI_TASK(close_bench, ON_EXIT_POST, 999);
