#include "models/chips/catalog.h"

#include "models/core/numbers.h"

static const struct part *const parts[] = {&bq26500_part,     &bq27000_part, &bq27200_part,
                                           &bq27500_part,     &bq27501_part, &bq27425_g2a_part,
                                           &bq27425_g2b_part, &bq27542_part};

size_t part_count(void)
{
    return COUNT_OF(parts);
}

const struct part *part_at(size_t index)
{
    return parts[index];
}
