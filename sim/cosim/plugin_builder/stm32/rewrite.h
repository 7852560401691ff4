/*
 * Changes preprocessed STM32 code so that it runs on this computer. Registers that have to act call
 * the adapter first, inline assembly becomes a call, and the core's registers move to an address
 * that is free. plugins/stm32/include/stm32_hooks.h is the other side.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "sim/base/support/error.h"

/* For tokens_read, which then leaves out only the system's headers. */
#define STM32_NO_FOLDER "\n"

struct stm32_findings {
    bool stand_in_headers; /* bqsim's, which lack many of ST's names */
    bool is_adapter;       /* its own uses of registers need no hooks */
    bool narrows_long;     /* to the 32 bits that it has on the board */
    /* These gather over the files. */
    bool systick_has_work;
    char family[8]; /* of the stand-in header that was included, such as "f4" */
};

bool stm32_rewrite(const char *text, bool is_cxx, struct stm32_findings *findings, FILE *out,
                   struct error *error);
