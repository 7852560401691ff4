/* Builds STM32 firmware with `bqsim plugin`, and runs it. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"

#define HERE SOURCE_DIR "/tests/plugins/stm32/"

static inline void build(const char *arguments)
{
    struct command_result result = shell("bqsim plugin %s -o host.so", arguments);
    if (result.status != 0 || strstr(result.err, "does not "))
        fail_msg("%s: %s", arguments, result.err);
}

/* NAME.c.in of this folder. */
static inline void build_specimen(const char *name, const char *options)
{
    scratch_file("specimen.c", file_text(text_of(HERE "%s.c.in", name)));
    build(text_of("specimen.c %s", options));
}

/* `host` is more keys of the host, and `rest` more of the scenario. */
static inline struct command_result run_firmware(const char *part, const char *host,
                                                 const char *rest, const char *options)
{
    scratch_file("run.yaml", text_of("cell: {model: supply, voltage: 3.8 V}\n"
                                     "chip: {part: %s, tolerance: ideal}\n"
                                     "host: {plugin: ./host.so, %s}\n%s\n",
                                     part, host, *rest ? rest : "duration: 7 s"));
    return shell("bqsim run run.yaml %s 2>&1", options);
}

static inline const char *output_of(const char *part, const char *host, const char *rest)
{
    struct command_result result = run_firmware(part, host, rest, "");
    if (result.status != 0)
        fail_msg("%s", result.out);
    return result.out;
}

static inline long number_after(const char *text, const char *label)
{
    assert_contains(text, label);
    return strtol(strstr(text, label) + strlen(label), NULL, 10);
}
