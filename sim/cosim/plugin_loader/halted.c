#include "sim/cosim/plugin_loader/halted.h"

#include <stddef.h>

/* The loop is a jump to itself, or to a no-op just before it. */
/* NOLINTBEGIN(performance-no-int-to-ptr): the kernel gives registers as integers. */
uintptr_t halted_stack_pointer(const ucontext_t *context)
{
#if defined(__x86_64__)
    enum { NOP = 0x90, SHORT_JUMP = 0xEB, LONG_JUMP = 0xE9 };
    const uint8_t *code = (const uint8_t *)context->uc_mcontext.gregs[REG_RIP];
    code += code[0] == NOP;
    const uint8_t *target = NULL;
    if (code[0] == SHORT_JUMP)
        target = code + 2 + (int8_t)code[1];
    else if (code[0] == LONG_JUMP && (code[2] & code[3] & code[4]) == UINT8_MAX)
        target = code + 5 + code[1] - 256;
    if (target == code || (target == code - 1 && *target == NOP))
        return (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
#elif defined(__aarch64__)
    const uint32_t nop = 0xD503201F, jump_to_self = 0x14000000, jump_back_one = 0x17FFFFFF;
    const uint32_t *code = (const uint32_t *)context->uc_mcontext.pc;
    code += code[0] == nop;
    if (code[0] == jump_to_self || (code[0] == jump_back_one && code[-1] == nop))
        return context->uc_mcontext.sp;
#else
    (void)context;
#endif
    return 0;
}
/* NOLINTEND(performance-no-int-to-ptr) */
