#include "sim/cosim/plugin_builder/pico/missing.h"

#include <errno.h>
#include <regex.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/base/text/text.h"

#define NAME "[A-Za-z_][A-Za-z0-9_]*"
#define NAMES_FILE "supplied/names.h"

enum { NAME_BYTES = 200 };

/* Nothing of I2C, time or the pins' levels is here: to ignore that would falsify the run. */
bool pico_may_ignore(const char *function)
{
    return text_matches(
        function,
        "^(adc|pwm|spi|dma|pio|sm_config|channel_config|uart|watchdog|rtc|aon_timer|clocks?|pll|"
        "xosc|rosc|vreg|powman|interp|cyw43|tud|tusb|rom|flash|xip|stdio|irq|exception|spin_lock|"
        "multicore_lockout|get_rand|pico_get_unique|set_sys_clock|(un)?reset_(block|usb|unreset)|"
        "hw_(set|clear|xor|write)|i2c_slave|gpio_(set_(drive|slew|input|dormant|[a-z]+over)))"
        "(_|$)|"
        /* The linker script's symbols. */
        "^__((bss|data|flash_binary)_(start|end)(__)?|end__|(Stack|Heap)(Top|Bottom|Limit))$",
        false);
}

static bool is_idle_constant(const char *name)
{
    return text_matches(
        name,
        "^(ADC|PWM|SPI|DMA|DREQ|PIO|UART|WATCHDOG|RTC|CLOCKS|VREG|CYW43|RESETS?|"
        "PADS|NUM|GPIO_(FUNC|OVERRIDE)|PICO_DEFAULT|PICO_.*_(PRIORITY|PIN))"
        "[0-9]?_[A-Z0-9_]+$|^PICO_.*_PRIORITY$|"
        "^(QMI|XIP|M0PLUS|M33)_.*_(BITS|LSB|VALUE_.*)$|^[A-Z0-9_]+_IRQ(_[A-Z0-9]+)?$",
        false);
}

/* Copies the first group of the next match, and moves on past it. */
static bool next_match(const char **at, const char *pattern, char name[NAME_BYTES])
{
    regex_t expression;
    regmatch_t groups[2];
    if (regcomp(&expression, pattern, REG_EXTENDED | REG_NEWLINE) != 0)
        return false;
    bool found = regexec(&expression, *at, 2, groups, 0) == 0;
    regfree(&expression);
    if (!found)
        return false;
    snprintf(name, NAME_BYTES, "%.*s", groups[1].rm_eo - groups[1].rm_so, *at + groups[1].rm_so);
    *at += groups[0].rm_eo;
    return true;
}

static FILE *open_in_scratch(struct build *build, const char *name)
{
    struct path path = path_in(build->scratch.path, name);
    for (char *slash = path.text + strlen(build->scratch.path); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path.text, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path.text, "a");
    if (!file)
        fail(build->error, "%s: %s", path.text, strerror(errno));
    return file;
}

static bool add_flag(struct build *build, const char *flag, const char *name)
{
    return paths_append(&build->flags, flag, &build->arena, build->error) &&
           paths_append(&build->flags, path_in(build->scratch.path, name).text, &build->arena,
                        build->error);
}

bool pico_missing_begin(struct build *build)
{
    FILE *names = open_in_scratch(build, NAMES_FILE);
    return names && fclose(names) == 0 && add_flag(build, "-include", NAMES_FILE) &&
           add_flag(build, "-idirafter", "supplied");
}

/* What pioasm would declare, without the instructions. */
static void write_pio_line(const char *line, char program[NAME_BYTES], FILE *out)
{
    char name[NAME_BYTES], value[NAME_BYTES];
    const char *joint = *program ? "_" : "";
    if (next_match(&line, "^[ \t]*\\.program[ \t]+(" NAME ")", program))
        fprintf(out,
                "static const pio_program_t %s_program = {0};\n"
                "#define %s_program_get_default_config(offset) pico_no_config()\n"
                "enum { %s_wrap_target, %s_wrap };\n",
                program, program, program, program);
    else if (next_match(&line, "^[ \t]*\\.define[ \t]+[Pp][UuBbLlIiCc]{5}[ \t]+(" NAME ")", name))
        fprintf(out, "#define %s%s%s %s\n", program, joint, name,
                next_match(&line, "^[ \t]+([0-9][0-9a-fA-Fx]*)", value) ? value : "1");
    else if (next_match(&line, "^[ \t]*[Pp][UuBbLlIiCc]{5}[ \t]+(" NAME "):", name))
        fprintf(out, "#define %s_offset_%s 0u\n", program, name);
}

static void write_pio_header(char *text, FILE *out)
{
    char program[NAME_BYTES] = "";
    bool in_c = false;
    for (const char *line; (line = strsep(&text, "\n"));) {
        if (line[0] == '%')
            in_c = strstr(line, "c-sdk");
        else if (in_c)
            fprintf(out, "%s\n", line);
        else
            write_pio_line(line, program, out);
    }
}

static char *read_pio_source(struct build *build, const char *header)
{
    const struct paths *folders = &build->recipe->sources->folders;
    char *text = NULL;
    for (size_t i = 0; i < folders->count && !text; i++) {
        struct path path = path_in(folders->items[i], basename(header));
        struct error unread;
        path.text[strlen(path.text) - strlen(".h")] = '\0';
        text = text_read_file(path.text, SOURCE_LIMIT_BYTES, NULL, &build->arena, &unread);
    }
    return text;
}

static bool supply_header(struct build *build, const char *name)
{
    char *pio = text_matches(name, "^[A-Za-z0-9_/-]+\\.pio\\.h$", false)
                    ? read_pio_source(build, name)
                    : NULL;
    if (!pio && !text_matches(name, "^((pico|hardware|boards)/[a-z0-9_/]+|tusb)\\.h$", false))
        return false;
    FILE *out = open_in_scratch(build, path_in("supplied", name).text);
    if (!out)
        return false;
    fputs("#pragma once\n#include <pico_ignored.h>\n", out);
    if (pio)
        write_pio_header(pio, out);
    return fclose(out) == 0;
}

static bool supply_name(struct build *build, const char *name)
{
    bool is_constant = is_idle_constant(name);
    bool is_block = text_matches(
        name, "^(adc|pwm|spi[01]|watchdog|qmi|xip_ctrl|pads_[a-z0-9]+|rosc|scb|systick)_hw$",
        false);
    FILE *out = is_constant || is_block || pico_may_ignore(name)
                    ? open_in_scratch(build, NAMES_FILE)
                    : NULL;
    if (!out)
        return false;
    if (is_constant)
        fprintf(out, "#define %s 0\n", name);
    else if (is_block)
        fprintf(out, "#define %s dma_hw\n", name);
    else
        fprintf(out, "#ifdef __cplusplus\nextern \"C\" int %s(...);\n#endif\n", name);
    return fclose(out) == 0;
}

bool pico_missing_learn(struct build *build, struct paths *supplied)
{
    /* GCC's words, and Clang's. */
    static const struct {
        const char *pattern;
        bool (*supply)(struct build *build, const char *name);
    } signs[] = {
        {"fatal error: ([^:]+): No such file", supply_header},
        {"fatal error: '([^']+)' file not found", supply_header},
        {"error: '(" NAME ")' (undeclared|was not declared)", supply_name},
        {"error: use of undeclared identifier '(" NAME ")'", supply_name},
    };
    size_t before = supplied->count;
    char name[NAME_BYTES];
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        for (const char *at = build->messages; next_match(&at, signs[i].pattern, name);)
            if (!paths_have(supplied, name) && signs[i].supply(build, name) &&
                !paths_append(supplied, name, &build->arena, build->error))
                return false;
    return supplied->count > before;
}
