#include "sim/cosim/exec/slots.h"

#include <errno.h>
#include <unistd.h>

#include "sim/cosim/exec/timers.h"

struct next_due slots_next_due(struct channel *channel)
{
    struct next_due next = {.wake_ns = NEVER_NS, .only_sleeps = true};
    for (struct slot *slot = channel->slots, *end = channel_slots_end(channel); slot < end;
         slot++) {
        if (slot->state != SLOT_POSTED)
            continue;
        int64_t due_ns = slot->due_ns;
        if (due_ns == NEVER_NS)
            continue;
        if (slot_is_request(slot->kind)) {
            if (!next.request || due_ns < next.request->due_ns)
                next.request = slot;
            continue;
        }
        next.only_sleeps &= slot->kind == SLOT_SLEEP;
        /* A real sleep ends a little late, so a timer of the same instant comes first. */
        if (due_ns < next.wake_ns ||
            (due_ns == next.wake_ns && slot->kind == SLOT_TIMER && next.wake->kind != SLOT_TIMER)) {
            next.wake = slot;
            next.wake_ns = due_ns;
        }
    }
    return next;
}

int64_t slots_next_heeded_ns(struct channel *channel, uint64_t turn)
{
    int64_t first_ns = NEVER_NS;
    for (struct slot *slot = channel->slots, *end = channel_slots_end(channel); slot < end; slot++)
        if (slot->state == SLOT_POSTED &&
            (slot->kind != SLOT_TIMER || slot->timer.unheeded_turn != turn))
            first_ns = min_ns(first_ns, slot->due_ns);
    return first_ns;
}

static bool is_stale(const struct exec_folder *folder, const struct slot *slot,
                     enum slot_state state)
{
    bool is_timer = slot->kind == SLOT_TIMER;
    if (is_timer && slot->timer.kind == TIMER_FILE)
        return !timer_file_is_open(folder, slot);
    if (!is_timer && slot->left && (state == SLOT_SERVED || !slot_is_request(slot->kind)))
        return true;
    return tgkill(slot->process, is_timer ? slot->process : slot->thread, 0) != 0 && errno == ESRCH;
}

bool slots_free_if_stale(const struct exec_folder *folder, struct slot *slot)
{
    enum slot_state state = slot ? slot->state : SLOT_FREE;
    if ((state != SLOT_POSTED && state != SLOT_SERVED) || !is_stale(folder, slot, state) ||
        !slot_move(slot, state, SLOT_TAKEN))
        return false;
    slot_free(folder->channel, slot);
    return true;
}

bool slots_sweep(const struct exec_folder *folder)
{
    bool freed = false;
    for (struct slot *slot = folder->channel->slots; slot < channel_slots_end(folder->channel);
         slot++)
        freed |= slots_free_if_stale(folder, slot);
    return freed;
}

bool slots_make_room(const struct exec_folder *folder, struct error *error)
{
    struct channel *channel = folder->channel;
    bool has_room = slots_sweep(folder);
    for (size_t i = 0; i < CHANNEL_SLOTS; i++)
        has_room |= channel->slots[i].state == SLOT_FREE;
    channel->out_of_slots = false;
    return has_room || fail(error,
                            "the program has more than the limit of %d timers, sleeps and timed "
                            "waits at once; a timer counts until it is deleted or closed",
                            CHANNEL_SLOTS);
}
