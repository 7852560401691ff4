#include "sim/cosim/plugin_builder/stm32/device.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/cosim/plugin_builder/arduino/tokens.h"
#include "sim/cosim/plugin_builder/stm32/includes.h"

/* In stm32f4xx_hal.h, and in stm32wb0x_hal.h. */
static void write_header_name(const char *family, FILE *out)
{
    if (family)
        fprintf(out, "<stm32%s%s_hal.h>\n", family,
                strlen(family) == 3 && isdigit(family[2]) ? "x" : "xx");
    else
        fputs("<stm32_hal.h>\n", out);
}

char *stm32_read_device(struct build *build, const char *family)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/hal-headers.c", build->scratch.path);
    struct output_file file;
    if (!output_file_open(&file, path, build->error))
        return NULL;
    fputs("#include ", file.stream);
    write_header_name(family, file.stream);
    if (!build_commit(&file, true, build->error))
        return NULL;
    char *text = stm32_preprocess(build, path, "-dD");
    if (!text && *build->messages)
        fail(build->error,
             "the HAL's headers do not compile; name the device if the project does not, as in "
             "-DSTM32F411xE");
    return text;
}

bool stm32_is_stand_in(const char *device)
{
    return strstr(device, "\n#define STM32_STAND_IN_HEADERS ");
}

/* The name of the next macro. `at` moves to its end. */
static bool next_macro(const char **at, char *name, size_t size)
{
    static const char sign[] = "\n#define ";
    const char *start = strstr(*at, sign);
    if (!start)
        return false;
    start += strlen(sign);
    *at = start + strcspn(start, " (\n");
    snprintf(name, size, "%.*s", (int)(*at - start), start);
    return true;
}

/* STM32_EACH_TIMER(X) gives X(TIM, 1) X(TIM, 2) and so on. */
static void write_instances(const char *device, FILE *out)
{
    static const struct {
        const char *list, *prefixes[3], *suffixes;
    } kinds[] = {
        {"PORT", {"GPIO"}, "ABCDEFGHIJK"},
        {"TIMER", {"TIM"}, "0123456789"},
        {"I2C", {"I2C"}, "0123456789"},
        {"UART", {"USART", "UART", "LPUART"}, "0123456789"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        fprintf(out, "#define STM32_EACH_%s(X)", kinds[i].list);
        char name[80];
        for (const char *at = device; next_macro(&at, name, sizeof name);) {
            for (size_t j = 0; j < COUNT_OF(kinds[i].prefixes) && kinds[i].prefixes[j]; j++) {
                const char *prefix = kinds[i].prefixes[j], *suffix = name + strlen(prefix);
                if (strncmp(name, prefix, strlen(prefix)) == 0 && *suffix && strlen(suffix) <= 2 &&
                    !suffix[strspn(suffix, kinds[i].suffixes)])
                    fprintf(out, " X(%s, %s)", prefix, suffix);
            }
        }
        fputc('\n', out);
    }
}

static bool has_register(const struct tokens *tokens, const char *peripheral, const char *name)
{
    char type[40];
    snprintf(type, sizeof type, "%s_TypeDef", peripheral);
    const struct token *token = tokens->items;
    while (token->length && !token_is(token, type))
        token++;
    for (; token->length && !token_is(token, "{"); token--)
        if (token_is(token, name))
            return true;
    return false;
}

/* Set-up code waits for flags such as PWR_D3CR_VOSRDY. */
static void write_ready_flags(const struct tokens *tokens, FILE *out)
{
    fputs("#define STM32_SET_READY_FLAGS", out);
    char name[80], peripheral[4], member[16];
    for (const char *at = tokens->text; next_macro(&at, name, sizeof name);) {
        size_t length = strlen(name);
        if (length > 3 && strcmp(name + length - 3, "RDY") == 0 &&
            (strncmp(name, "RCC_", 4) == 0 || strncmp(name, "PWR_", 4) == 0) &&
            sscanf(name, "%3[A-Z]_%15[A-Z0-9]_", peripheral, member) == 2 &&
            has_register(tokens, peripheral, member))
            fprintf(out, " %s->%s |= %s;", peripheral, member, name);
    }
    fputc('\n', out);
}

/* The user's macros have done their work on the HAL's headers, and may clash with the adapter. */
static void write_removals(const char *device, FILE *out)
{
    static const char *const kept[] = {"_*", "STM32*", "*_VALUE", "USE_*", "CORE_*", "TICK_*"};
    bool is_users = false;
    for (const char *at = device; at; at = strchr(at + 1, '\n')) {
        char name[PATH_MAX];
        const char *quote = strncmp(at, "\n# ", 3) == 0 ? strchr(at, '"') : NULL;
        if (quote) {
            snprintf(name, sizeof name, "%.*s", (int)strcspn(quote + 1, "\""), quote + 1);
            is_users =
                fnmatch("<command?line>", name, 0) == 0 || strcmp(basename(name), "main.h") == 0;
        } else if (is_users && strncmp(at, "\n#define ", strlen("\n#define ")) == 0 &&
                   next_macro(&(const char *){at}, name, sizeof name)) {
            size_t i = 0;
            while (i < COUNT_OF(kept) && fnmatch(kept[i], name, 0) != 0)
                i++;
            if (i == COUNT_OF(kept))
                fprintf(out, "#undef %s\n", name);
        }
    }
}

static void write_members(const struct tokens *tokens, FILE *out)
{
    int depth = 0;
    for (const struct token *token = tokens->items; token->length; token++) {
        depth += token_is(token, "{") - token_is(token, "}");
        if (depth > 0 && token->kind == TOKEN_NAME && token_is_among(token + 1, "; ,"))
            fprintf(out, "#define HAS_%.*s\n", (int)token->length, token->text);
    }
}

/* As declarations of the handlers, or as rows of the table. */
static void write_vectors(const struct tokens *tokens, bool as_rows, FILE *out)
{
    static const char suffix[] = "_IRQn";
    for (const struct token *token = tokens->items; token->length && !token_is(token, "IRQn_Type");
         token++) {
        int length = (int)token->length - (int)strlen(suffix);
        if (length <= 0 || strncmp(token->text + length, suffix, strlen(suffix)) != 0)
            continue;
        const char *name = token->text;
        const char *ending = token_is(token, "SysTick_IRQn") ? "Handler" : "IRQHandler";
        if (as_rows)
            fprintf(out, "{\"%.*s\", %.*s_IRQn, %.*s_%s},\n", length, name, length, name, length,
                    name, ending);
        else
            fprintf(out, "WEAK void %.*s_%s(void);\n", length, name, ending);
    }
}

bool stm32_write_hal(struct build *build, const char *device, const char *family,
                     const struct stm32_findings *findings, FILE *out)
{
    struct tokens tokens;
    if (!tokens_read(&tokens, device, STM32_NO_FOLDER, &build->arena, build->error))
        return false;
    fputs("#define STM32_HAL_HEADER ", out);
    write_header_name(family, out);
    fputs("#include STM32_HAL_HEADER\n", out);
    write_removals(device, out);
    fprintf(out, "#define STM32_FAMILY \"%s\"\n", family ? family : findings->family);
    write_instances(device, out);
    write_ready_flags(&tokens, out);
    write_members(&tokens, out);
    fputs("#include <hal/all.c>\n", out);
    write_vectors(&tokens, false, out);
    fputs("const struct stm32_vector stm32_vectors[] = {\n", out);
    write_vectors(&tokens, true, out);
    fprintf(out, "{0}};\nconst bool stm32_systick_has_work = %d;\n", findings->systick_has_work);
    return true;
}
