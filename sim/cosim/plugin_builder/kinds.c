#include "sim/cosim/plugin_builder/kind.h"

extern const struct project_kind esp_idf_kind, arduino_kind, stm32_kind, pico_kind;

const struct project_kind *const project_kinds[] = {
    &esp_idf_kind, /* first, since its components may bring sketches as examples */
    &arduino_kind, &stm32_kind, &pico_kind, NULL,
};

const struct project_kind plain_kind = {
    .name = "board",
    .title = "bqsim/host.h",
    .entry = "bqsim_host_main() or main()",
    .flags = "",
};
