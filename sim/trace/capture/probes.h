/* Which of a file's wires carry the bus. Private to sim/trace/capture. */
#pragma once

#include "sim/base/support/buffer.h"
#include "sim/trace/capture/capture.h"
#include "sim/trace/capture/vcd.h"

/* One bit of a variable, counted from the right. */
struct probe {
    const struct vcd_variable *variable;
    unsigned bit;
};

/* The probes of the other bus's lines have no variable. */
struct hookup {
    struct probe lines[LINE_COUNT];
};

static inline enum bus_kind hookup_bus(const struct hookup *hookup)
{
    return hookup->lines[LINE_HDQ].variable ? BUS_HDQ : BUS_I2C;
}

static inline bool probes_equal(struct probe a, struct probe b)
{
    return a.variable && b.variable && a.variable->signal == b.variable->signal && a.bit == b.bit;
}

/* False if the change is another signal's, or makes the bit unknown. */
static inline bool probe_read(struct probe probe, const struct vcd_change *change, bool *high)
{
    *high = change->high >> probe.bit & 1;
    return probe.variable && probe.variable->signal == change->signal &&
           (change->high | change->low) >> probe.bit & 1;
}

/* How well a name fits a line. */
enum name_fit {
    FIT_NONE,
    FIT_DRIVER,  /* scl_oe, or one bit of a vector named scl */
    FIT_GENERIC, /* clk */
    FIT_WORD,    /* i2c_scl */
    FIT_EXACT
};

enum name_fit probe_fit(struct probe probe, enum line line);
/* The wire that a user named with this option. */
bool probe_find(const struct vcd *vcd, const char *name, const char *option, struct probe *probe,
                struct error *error);
void probe_add_name(struct buffer *buffer, struct probe probe);
/* "SCL = D0, SDA = D1" */
void hookup_add_names(struct buffer *buffer, const struct hookup *hookup);
/* "its wires are D0, D1 and 3 more" */
void probes_add_list(struct buffer *buffer, const struct vcd *vcd);

/* Reads no value from `vcd`. The options' noise width has been filled in. */
bool hookup_choose(const struct vcd *vcd, const struct capture_options *options,
                   struct hookup *hookup, bool *by_traffic, struct error *error);
