#include "sim/trace/capture/sampled.h"

bool sampled_add_channel(struct vcd *vcd, const char *name, unsigned bit, struct error *error)
{
    struct vcd_sampled *sampled = &vcd->sampled;
    struct vcd_variable *variable = arena_array(&vcd->memory, 1, sizeof *variable);
    const char id[] = {(char)('!' + bit), '\0'};
    if (!variable || !(variable->path = arena_text(&vcd->memory, name)) ||
        !(variable->id = arena_text(&vcd->memory, id)))
        return fail(error, "out of memory");
    variable->name = variable->path;
    variable->signal = variable;
    variable->width = 1;
    struct vcd_variable **tail = &vcd->variables;
    while (*tail)
        tail = &(*tail)->next;
    enum { SLOTS = 4 * VCD_VALUE_BITS };
    vcd->id_mask = SLOTS - 1;
    if (!vcd->by_id &&
        !(vcd->by_id = arena_array(&vcd->memory, SLOTS, sizeof(const struct vcd_variable *))))
        return fail(error, "out of memory");
    *vcd_slot(vcd, id) = sampled->channels[bit] = *tail = variable;
    sampled->used |= UINT64_C(1) << bit;
    vcd->variable_count++;
    return true;
}

enum vcd_result sampled_next(struct vcd *vcd, struct vcd_change *change, struct error *error)
{
    struct vcd_sampled *sampled = &vcd->sampled;
    while (!sampled->changed) {
        uint64_t before = sampled->levels;
        enum vcd_result result = sampled->next(vcd, error);
        if (result != VCD_CHANGE)
            return result;
        sampled->changed = sampled->used & (vcd->has_time ? before ^ sampled->levels : UINT64_MAX);
        vcd->has_time = true;
    }
    int bit = __builtin_ctzll(sampled->changed);
    uint64_t high = sampled->levels >> bit & 1;
    sampled->changed &= sampled->changed - 1;
    *change = (struct vcd_change){sampled->channels[bit], high, ~high};
    return VCD_CHANGE;
}
