#include "sim/cosim/plugin_builder/stm32/rewrite.h"

#include <ctype.h>
#include <fnmatch.h>
#include <search.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/cosim/plugin_builder/arduino/long32.h"

static const struct {
    const char *hook, *registers;
} hooks[] = {
    {"input", "IDR"},
    {"output", "ODR BSRR BSRRL BSRRH BRR MODER OTYPER CRL CRH"},
    {"count", "CNT CYCCNT VAL"},
    {"control", "CTRL"},
    {"setting", "CR1 PSC ARR DIER LOAD ISER ICER ICR RQR"},
    {"status", "SR SR1 SR2 ISR"},
    {"data", "DR RDR"},
};

/* Settings of what is not simulated. Without ST's headers, any of these that is unknown is 0. */
static const char *const idle_constants[] = {
    "GPIO_AF[0-9]*",
    "ADC_*",
    "DAC_*",
    "SPI_*",
    "DMA_*",
    "DMA[12]_*",
    "RTC_*",
    "PWR_*",
    "FLASH_*",
    "IWDG_*",
    "NVIC_PRIO*",
    "RCC_PERIPHCLK_*",
    "RCC_*CLKSOURCE_*",
    "RCC_LSEDRIVE_*",
    "RCC_PLL[PQ]_DIV*",
    "RCC_PLL*VCI*",
    "RCC_PLL*VCO*",
    "UART_*FIFO_*",
    "UART_ADVFEATURE_*",
    "TIM_CHANNEL_*",
    "TIM_OC*",
    "TIM_IC*",
    "TIM_TRGO*",
    "TIM_OSS*",
    "TIM_BREAK*",
    "TIM_*MODE_DISABLE",
    "TIM_LOCKLEVEL_*",
    "TIM_AUTOMATICOUTPUT_*",
    "*_IRQn",
};

struct rewriter {
    struct stm32_findings *findings;
    struct arena arena;
    const struct token *function_name, *argument_list;
    bool is_cxx, in_initialiser, in_enum, out_of_memory;
    unsigned depth, parentheses, body_depth; /* of the function in progress, or 0 */
    void *declared;                          /* a tree of the idle constants that the code has */
};

__attribute__((format(printf, 2, 3))) static const char *text_from(struct rewriter *rewriter,
                                                                   const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    const char *copy = length < 0 ? NULL : arena_text(&rewriter->arena, text);
    if (length >= 0)
        free(text);
    rewriter->out_of_memory |= !copy;
    return copy ? copy : "";
}

static const char *span(struct rewriter *rewriter, const struct token *first,
                        const struct token *last)
{
    return text_from(rewriter, "%.*s", (int)(last->text + last->length - first->text), first->text);
}

static void rewrite_member(struct rewriter *rewriter, struct token *arrow)
{
    for (size_t i = 0; i < COUNT_OF(hooks); i++)
        if (token_is_among(arrow + 1, hooks[i].registers))
            arrow->replacement = text_from(rewriter, "[stm32_before_%s()].", hooks[i].hook);
}

/* 0xE0000000 and 0xA0000000 lie in ASan's shadow memory. Only a pointer's cast shows an address. */
static void rewrite_address(struct rewriter *rewriter, struct token *number)
{
    enum { MIB_MASK = 0xFFFFF };
    unsigned long long address = strtoull(number->text, NULL, 0);
    if (address >> 20 != 0xE00 && address >> 20 != 0xA00)
        return;
    const struct token *before = number - 1;
    while (token_is_among(before, "( ) uint32_t"))
        before--;
    if (token_is(before, "*") && token_is(before + 1, ")"))
        number->replacement =
            text_from(rewriter, "0x7%llX0%05llXUL", address >> 28, address & MIB_MASK);
}

/* asm(text : outputs : inputs) becomes `output = stm32_instruction(text, input)`. */
static struct token *rewrite_assembly(struct rewriter *rewriter, struct token *keyword)
{
    struct token *token = keyword + 1;
    while (token->kind == TOKEN_NAME)
        token++;
    struct token *last = token_is(token, "(") ? token_closing(token) : NULL;
    if (!last || token[1].kind != TOKEN_STRING)
        return keyword;
    const char *text = span(rewriter, token + 1, token + 1), *operands[3][2] = {0};
    for (size_t section = 0, count = 0; ++token < last;) {
        if (token_is_among(token, ": ::")) {
            section += token->length;
            count = 0;
        } else if (token_is(token, "(")) {
            struct token *closing = token_closing(token);
            if (section < COUNT_OF(operands) && count < COUNT_OF(*operands))
                operands[section][count++] = span(rewriter, token, closing);
            token = closing;
        }
    }
    const char *const *outputs = operands[1], *input = operands[2][0] ? operands[2][0] : "0";
    const char *call =
        text_from(rewriter, "stm32_instruction(%s, (unsigned)(unsigned long)%s)", text, input);
    if (outputs[0] && strcmp(text, "\"\"") != 0)
        call = text_from(rewriter, "%s = (__typeof__%s)(unsigned long)%s", outputs[0], outputs[0],
                         call);
    if (outputs[1] && strncmp(text, "\"strex", strlen("\"strex")) == 0)
        call = text_from(rewriter, "%s = %s, %s", outputs[1], input, call);
    tokens_remove(keyword, last);
    keyword->replacement = call;
    return last;
}

static bool matches_any(const char *name, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fnmatch(patterns[i], name, 0) == 0)
            return true;
    return false;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

static void keep(void *name)
{
    (void)name;
}

/* A name that the code first has where it could be declaring it is the code's own. */
static struct token *rewrite_unknown_name(struct rewriter *rewriter, struct token *token)
{
    static const char *const idle_macros[] = {"__HAL_RCC_*_*ABLE", "__HAL_RCC_*_RESET",
                                              "__HAL_AFIO_*", "__HAL_PWR_*_CONFIG"};
    char name[80];
    if (!isupper(*token->text) && strncmp(token->text, "__HAL_", strlen("__HAL_")) != 0)
        return token;
    snprintf(name, sizeof name, "%.*s", (int)token->length, token->text);
    bool is_call = token_is(token + 1, "(");
    struct token *last;
    if (is_call && rewriter->body_depth && matches_any(name, idle_macros, COUNT_OF(idle_macros)) &&
        (last = token_closing(token + 1))) {
        tokens_remove(token, last);
        token->replacement = "((void)0)";
        return last;
    }
    if (!matches_any(name, idle_constants, COUNT_OF(idle_constants)) ||
        tfind(name, &rewriter->declared, compare_names))
        return token;
    if (rewriter->body_depth && !rewriter->in_enum && !is_call && token[1].kind != TOKEN_NAME &&
        token_is_among(token - 1, "= ( , | & ?"))
        token->replacement = fnmatch("*_IRQn", name, 0) == 0 ? "Other_IRQn" : "0";
    else if (!tsearch(text_from(rewriter, "%s", name), &rewriter->declared, compare_names))
        rewriter->out_of_memory = true;
    return token;
}

static bool does_more_than_tick(const struct token *brace)
{
    while (token_is_among(++brace, "HAL_IncTick HAL_SYSTICK_IRQHandler ( ) ;"))
        continue;
    return !token_is(brace, "}");
}

static void enter_function(struct rewriter *rewriter, struct token *brace)
{
    const struct token *name = rewriter->function_name;
    rewriter->body_depth = rewriter->depth;
    rewriter->function_name = rewriter->argument_list = NULL;
    if (rewriter->findings->is_adapter || !name)
        return;
    if (token_is(name, "HAL_SYSTICK_Callback") ||
        (token_is(name, "SysTick_Handler") && does_more_than_tick(brace)))
        rewriter->findings->systick_has_work = true;
    if (token_is_among(name, "Error_Handler _Error_Handler"))
        brace->replacement = "{const int stm32_in_handler __attribute__((unused, "
                             "cleanup(stm32_leave_error_handler))) = stm32_enter_error_handler();";
}

/* The adapter's CDC_Transmit_FS() takes the place of the one that needs a USB host. */
static void note_function_name(struct rewriter *rewriter, struct token *name)
{
    if (!token_is(name + 1, "(") || token_is(name, "__attribute__"))
        return;
    rewriter->function_name = name;
    const struct token *closing;
    if (token_is_among(name, "CDC_Transmit_FS CDC_Transmit_HS") &&
        (closing = token_closing(name + 1)) && token_is(closing + 1, "{"))
        name->replacement = text_from(rewriter, "replaced_%s", span(rewriter, name, name));
}

/* Arm passes a va_list by value, so ST's trace code uses one twice. On x86-64 it is an array. */
static void pass_list_by_value(struct rewriter *rewriter, struct token *name)
{
#ifdef __x86_64__
    const struct token *list = rewriter->argument_list;
    if (token_is(name - 1, "va_list"))
        rewriter->argument_list = name;
    else if (list && list->length == name->length &&
             !memcmp(list->text, name->text, name->length) && token_is(name - 1, ",") &&
             token_is_among(name + 1, ", )"))
        name->replacement =
            text_from(rewriter, "(__builtin_va_list){*%s}", span(rewriter, name, name));
#else
    (void)rewriter;
    (void)name;
#endif
}

/* Gives the last token that it has dealt with. */
static struct token *take_name(struct rewriter *rewriter, struct token *token)
{
    bool in_body = rewriter->body_depth > 0;
    if (!in_body && rewriter->parentheses == 0)
        note_function_name(rewriter, token);
    if (in_body && !rewriter->is_cxx)
        pass_list_by_value(rewriter, token);
    /* C wants a constant for a static variable, and &GPIOA->ODR is one. */
    rewriter->in_initialiser |= in_body && !rewriter->is_cxx && token_is(token, "static");
    rewriter->in_enum |= token_is(token, "enum");
    if (in_body && token_is_among(token, "asm __asm __asm__") &&
        token_is_among(token - 1, "; { } ) : else do"))
        return rewrite_assembly(rewriter, token);
    if (rewriter->findings->stand_in_headers && !rewriter->findings->is_adapter)
        return rewrite_unknown_name(rewriter, token);
    return token;
}

static void take_sign(struct rewriter *rewriter, struct token *token)
{
    if (token_is(token, "->")) {
        if (rewriter->body_depth && !rewriter->in_initialiser && !rewriter->findings->is_adapter)
            rewrite_member(rewriter, token);
    } else if (token_is(token, "(")) {
        rewriter->parentheses++;
    } else if (token_is(token, ")")) {
        rewriter->parentheses -= rewriter->parentheses > 0;
    } else if (token_is(token, "=")) {
        rewriter->in_initialiser |= !rewriter->body_depth && !rewriter->is_cxx;
    } else if (token_is(token, ";")) {
        rewriter->in_initialiser = rewriter->in_enum = false;
        rewriter->function_name = NULL;
    } else if (token_is(token, "{")) {
        rewriter->depth++;
        if (!rewriter->body_depth && !rewriter->in_initialiser &&
            token_is_among(token - 1, ") const noexcept override final"))
            enter_function(rewriter, token);
    } else if (token_is(token, "}") && rewriter->depth > 0) {
        if (rewriter->depth-- == rewriter->body_depth)
            rewriter->body_depth = 0;
    }
}

static void note_family(const char *text, struct stm32_findings *findings)
{
    static const char folder[] = "/stm32/fallback/stm32";
    const char *name = strstr(text, folder);
    if (!name || findings->family[0])
        return;
    name += strlen(folder);
    snprintf(findings->family, sizeof findings->family, "%.*s", (int)strcspn(name, "x."), name);
}

bool stm32_rewrite(const char *text, bool is_cxx, struct stm32_findings *findings, FILE *out,
                   struct error *error)
{
    struct rewriter rewriter = {.findings = findings, .is_cxx = is_cxx};
    struct tokens tokens;
    note_family(text, findings);
    bool read = tokens_read(&tokens, text, STM32_NO_FOLDER, &rewriter.arena, error);
    if (read && findings->narrows_long && !findings->is_adapter)
        read = long32_apply(&tokens, &(struct paths){0}, &rewriter.arena, error);
    for (struct token *token = tokens.items; read && token->length; token++) {
        if (token->kind == TOKEN_NAME)
            token = take_name(&rewriter, token);
        else if (token->kind == TOKEN_NUMBER)
            rewrite_address(&rewriter, token);
        else
            take_sign(&rewriter, token);
    }
    if (read)
        tokens_write(&tokens, text, out);
    tdestroy(rewriter.declared, keep);
    arena_free(&rewriter.arena);
    return read && (!rewriter.out_of_memory || fail(error, "out of memory"));
}
