/* The Arm instructions that CMSIS and firmware write as inline assembly, and Error_Handler(). */
#include <ctype.h>
#include <string.h>

#include "plugins/stm32/machine.h"

enum {
    SYSRESETREQ = 4,
    SLEEPDEEP = 4,
    NOP_CYCLES = 4 /* with the loop that is usually around it */
};

static bool begins_with(const char *text, const char *mnemonic)
{
    size_t length = strlen(mnemonic);
    return strncasecmp(text, mnemonic, length) == 0 && !isalnum(text[length]);
}

static void set_mask(uint32_t *mask, uint32_t value)
{
    stm32_settle();
    *mask = value;
    interrupts_dispatch();
}

static uint32_t *mask_named_in(const char *text)
{
    if (strcasestr(text, "primask"))
        return &interrupts_masks.primask;
    return strcasestr(text, "basepri") ? &interrupts_masks.basepri : NULL;
}

static uint32_t reverse_bits(uint32_t word)
{
    uint32_t reversed = 0;
    for (int i = 0; i < 32; i++)
        reversed = reversed << 1 | (word >> i & 1);
    return reversed;
}

static void wait_for_stores(void)
{
    if (*core_words(SCB_AIRCR) & SYSRESETREQ)
        host_fail("the firmware reset the processor, which bqsim cannot start again");
}

/* Those that only give a result. */
static bool compute(const char *text, uint32_t operand, uint32_t *result)
{
    const uint32_t *mask = mask_named_in(text);
    if (begins_with(text, "mrs"))
        *result = mask ? *mask : strcasestr(text, "psr") ? interrupts_exception() : 0;
    else if (begins_with(text, "rev"))
        *result = __builtin_bswap32(operand);
    else if (begins_with(text, "rev16"))
        *result = (operand & 0x00FF00FF) << 8 | (operand >> 8 & 0x00FF00FF);
    else if (begins_with(text, "revsh"))
        *result = (uint32_t)(int16_t)__builtin_bswap16((uint16_t)operand);
    else if (begins_with(text, "rbit"))
        *result = reverse_bits(operand);
    else if (strncasecmp(text, "ldrex", 5) == 0)
        *result = operand;
    else
        return !*text || strncasecmp(text, "strex", 5) == 0 || begins_with(text, "clrex") ||
               begins_with(text, "isb") || begins_with(text, "dmb") || begins_with(text, "sev");
    return true;
}

unsigned stm32_instruction(const char *text, unsigned operand)
{
    uint32_t result = 0;
    text += strspn(text, " \t\n");
    if (begins_with(text, "nop")) {
        stm32_spend_cycles(NOP_CYCLES);
    } else if (begins_with(text, "cpsid") || begins_with(text, "cpsie")) {
        set_mask(&interrupts_masks.primask, begins_with(text, "cpsid"));
    } else if (begins_with(text, "msr") && mask_named_in(text)) {
        set_mask(mask_named_in(text), operand);
    } else if (begins_with(text, "wfi") || begins_with(text, "wfe")) {
        stm32_sleep(*core_words(SCB_SCR) & SLEEPDEEP);
    } else if (begins_with(text, "dsb")) {
        wait_for_stores();
    } else if (!compute(text, operand, &result)) {
        stm32_ignore("inline assembly");
    }
    return result;
}

static void give_up(void *context)
{
    (void)context;
    host_fail("the firmware called Error_Handler(), and has stayed in it for a second");
}

static struct stm32_event patience = {give_up};

int stm32_enter_error_handler(void)
{
    static bool explained;
    if (!stm32_settle())
        return 0;
    if (!explained)
        host_remark("bqsim: the firmware called Error_Handler()");
    explained = true;
    stm32_schedule(&patience, stm32_now_ns() + NS_PER_S);
    return 0;
}

void stm32_leave_error_handler(const int *unused)
{
    (void)unused;
    stm32_schedule(&patience, STM32_NEVER);
}
