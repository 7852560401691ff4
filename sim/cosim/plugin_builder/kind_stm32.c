/* Drivers on the STM32 HAL, and CubeMX projects. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/stm32/device.h"
#include "sim/cosim/plugin_builder/stm32/includes.h"
#include "sim/cosim/plugin_builder/stm32/project.h"
#include "sim/cosim/plugin_builder/stm32/rewrite.h"

/* The part of a CubeMX project that the adapter replaces. */
static const char *const left_out[] = {"cmsis",      "*_hal_driver", "system_stm32*",
                                       "startup_*",  "stm32*_it.c",  "stm32*_hal_timebase*",
                                       "syscalls.c", "sysmem.c",     NULL};

static bool compile_rewritten(struct build *build, struct stm32_findings *findings,
                              const char *path)
{
    enum language language = sources_language(path);
    char expanded[PATH_MAX];
    snprintf(expanded, sizeof expanded, "%s/unit.%s", build->scratch.path,
             language == LANGUAGE_C ? "i" : "ii");
    char *text = stm32_preprocess(build, path, "");
    struct output_file file;
    bool compiled = text && output_file_open(&file, expanded, build->error) &&
                    build_commit(&file,
                                 stm32_rewrite(text, language == LANGUAGE_CXX, findings,
                                               file.stream, build->error),
                                 build->error) &&
                    build_compile(build, expanded, path);
    free(text);
    return compiled;
}

static bool compile_sources(struct build *build, struct stm32_findings *findings)
{
    const struct paths *code = &build->recipe->sources->code;
    /* C++ may have one function for `int` and another for `long`. */
    findings->narrows_long = true;
    for (size_t i = 0; i < code->count; i++)
        findings->narrows_long &= sources_language(code->items[i]) == LANGUAGE_C;
    for (size_t i = 0; i < code->count; i++) {
        /* Its handlers are for peripherals that bqsim's own headers may lack. */
        if (findings->stand_in_headers && stm32_project_family(build->recipe->sources) &&
            fnmatch("stm32*_it.c", basename(code->items[i]), FNM_CASEFOLD) == 0)
            continue;
        if (!compile_rewritten(build, findings, code->items[i]))
            return false;
    }
    return true;
}

/* The adapter's HAL must not call the hook that is meant for the firmware's basic blocks. */
static bool compile_hal(struct build *build, struct stm32_findings *findings, const char *device)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/hal.c", build->scratch.path);
    struct output_file file;
    if (!output_file_open(&file, path, build->error))
        return false;
    bool written = stm32_write_hal(build, device, stm32_project_family(build->recipe->sources),
                                   findings, file.stream);
    findings->is_adapter = true;
    return build_commit(&file, written, build->error) &&
           paths_append(&build->flags, "-fno-sanitize-coverage=trace-pc", &build->arena,
                        build->error) &&
           compile_rewritten(build, findings, path);
}

static bool add_advice(struct build *build, const struct stm32_findings *findings)
{
    if (!findings->stand_in_headers || !stm32_project_family(build->recipe->sources))
        return false;
    struct error cause = *build->error;
    return fail(build->error,
                "%s. The project came without ST's Drivers folder; copy it in, or give the HAL's "
                "and CMSIS's include folders with -I",
                cause.text);
}

static bool build_firmware(struct build *build)
{
    char *device = stm32_read_device(build, stm32_project_family(build->recipe->sources));
    if (!device)
        return false;
    struct stm32_findings findings = {.stand_in_headers = stm32_is_stand_in(device)};
    /* ST's headers take pointers and `long` to have 32 bits, and would bury any useful warning. */
    bool built = (findings.stand_in_headers ||
                  paths_append(&build->flags, "-w", &build->arena, build->error)) &&
                 (compile_sources(build, &findings) || add_advice(build, &findings)) &&
                 compile_hal(build, &findings, device) && build_link(build);
    free(device);
    return built;
}

static bool is_sts_function(const char *name)
{
    static const char *const patterns[] = {"HAL_*",   "LL_*",  "__HAL_*", "USB_*",
                                           "SDMMC_*", "FMC_*", "FSMC_*",  "SystemInit"};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
        if (fnmatch(patterns[i], name, 0) == 0)
            return true;
    return false;
}

const struct project_kind stm32_kind = {
    .name = "stm32",
    .title = "the STM32 HAL",
    .entry = "main()",
    .flags = "-DUSE_HAL_DRIVER -funsigned-char -fcommon",
    .signs = INCLUDE_OF("stm32") "|\\<HAL_(I2C_|GPIO_|Delay|GetTick)|I2C_HandleTypeDef",
    .usual_header = "main.h",
    .framework = "stm32cube",
    .left_out = left_out,
    .open_folder = stm32_open_project,
    .build = build_firmware,
    .may_ignore = is_sts_function,
};
