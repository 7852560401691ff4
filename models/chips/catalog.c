#include "models/chips/catalog.h"

#include "models/core/numbers.h"

static const struct part *const parts[] = {CATALOG(CATALOG_ADDRESS)};

size_t part_count(void)
{
    return COUNT_OF(parts);
}

const struct part *part_at(size_t index)
{
    return parts[index];
}
