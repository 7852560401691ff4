/* What the HAL's headers say of the device, for the adapter's own part of the HAL. */
#pragma once

#include "sim/cosim/plugin_builder/build.h"
#include "sim/cosim/plugin_builder/stm32/rewrite.h"

/*
 * The HAL's header, preprocessed with its macros left in. The caller frees it. `family` is the
 * project's, such as "f4", or NULL for loose files.
 */
char *stm32_read_device(struct build *build, const char *family);
bool stm32_is_stand_in(const char *device);
/* Writes the source that includes plugins/stm32/hal, with the vector table. */
bool stm32_write_hal(struct build *build, const char *device, const char *family,
                     const struct stm32_findings *findings, FILE *out);
