/* What host.poll asks for. */
#pragma once

#include "models/chips/part.h"

struct poll_plan {
    int64_t every_ns; /* 0: no polling */
    const struct chip_register **registers;
    size_t count;
};
