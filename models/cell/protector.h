/*
 * The pack's protection IC and its two FETs. An open FET blocks one direction only. It closes again
 * once nothing pushes that way and, for a voltage limit, the cell is back at the release voltage.
 */
#pragma once

#include "models/cell/cell.h"
#include "models/cell/span.h"

enum protector_limit {
    PROTECTOR_OVER_VOLTAGE,
    PROTECTOR_OVER_CHARGE,
    PROTECTOR_UNDER_VOLTAGE,
    PROTECTOR_OVER_DISCHARGE,
    PROTECTOR_LIMITS
};

/* Ways that current can go, as a set of bits. */
enum { FLOW_CHARGE = 1, FLOW_DISCHARGE = 2 };

/* Zeroed, it conducts both ways. */
struct protector {
    unsigned tripped, timing; /* a bit for each limit */
    int64_t trips_ns[PROTECTOR_LIMITS];
};

static inline unsigned protector_blocked(const struct protector *protector)
{
    const unsigned charge_limits = 1U << PROTECTOR_OVER_VOLTAGE | 1U << PROTECTOR_OVER_CHARGE;
    return (protector->tripped & charge_limits ? FLOW_CHARGE : 0U) |
           (protector->tripped & ~charge_limits ? FLOW_DISCHARGE : 0U);
}

/*
 * Judges a planned span, in which the load asks for the flows in `asked`. Returns when the span
 * must end for a delay to run out, or its from_ns if a FET has just switched and the plan is void.
 */
int64_t protector_watch(struct protector *protector, const struct cell_protector *limits,
                        const struct pack_span *span, unsigned asked);
