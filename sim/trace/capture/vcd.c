#include "sim/trace/capture/vcd.h"

#include <string.h>
#include <strings.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/trace/capture/sampled.h"

static bool is_space(char c)
{
    return c && (unsigned char)c <= ' ';
}

/* sigrok-cli 0.7 mixes an analog channel's samples into the file: "A0: -10.0000 V DC". */
static bool is_analog_sample(const char *line)
{
    if (*line < 'A' || strchr(line, '$'))
        return false;
    const char *colon = strstr(line, ": ");
    double value;
    const char *unit = colon ? text_number(colon + 2, '.', &value) : NULL;
    return (unit && unit[0] == ' ' && unit[1] >= 'A') || strcmp(line, "FRAME-BEGIN") == 0 ||
           strcmp(line, "FRAME-END") == 0;
}

const char *vcd_word(struct vcd *vcd, struct error *error)
{
    char *at = vcd->rest;
    for (;;) {
        while (at && is_space(*at))
            at++;
        if (at && *at)
            break;
        enum text_result result = text_next(vcd->reader, &vcd->line, error);
        if (result != TEXT_LINE) {
            vcd->failed = result == TEXT_ERROR;
            vcd->drained = true;
            vcd->rest = NULL;
            return NULL;
        }
        at = is_analog_sample(vcd->line.text) ? NULL : vcd->line.text;
    }
    const char *word = at;
    while ((unsigned char)*at > ' ')
        at++;
    vcd->rest = *at ? at + 1 : NULL;
    *at = '\0';
    return word;
}

struct location vcd_where(const struct vcd *vcd)
{
    return (struct location){.file = vcd->path, .line = vcd->line.number};
}

const struct vcd_variable **vcd_slot(const struct vcd *vcd, const char *id)
{
    uint64_t hash = 0;
    for (const char *at = id; *at; at++)
        hash = (hash + (unsigned char)*at) * UINT64_C(0x9E3779B97F4A7C15);
    size_t slot = hash >> 32 & vcd->id_mask;
    while (vcd->by_id[slot] && strcmp(vcd->by_id[slot]->id, id) != 0)
        slot = (slot + 1) & vcd->id_mask;
    return &vcd->by_id[slot];
}

/* Whether the file stops at the last word, which may then be only the start of one. */
static bool word_may_be_cut(const struct vcd *vcd)
{
    return !vcd->line.ended && !vcd->rest;
}

static bool starts_longer_id(const struct vcd *vcd, const char *id)
{
    size_t length = strlen(id);
    for (const struct vcd_variable *other = vcd->variables; other; other = other->next)
        if (strncmp(other->id, id, length) == 0 && other->id[length])
            return true;
    return false;
}

static bool ticks_to_ns(const struct vcd *vcd, int64_t ticks, int64_t *ns)
{
    int64_t whole_ns = vcd->tick_fs / VCD_FS_PER_NS, rest_fs = vcd->tick_fs % VCD_FS_PER_NS;
    int64_t fraction_ns = ticks / VCD_FS_PER_NS * rest_fs +
                          (ticks % VCD_FS_PER_NS * rest_fs + VCD_FS_PER_NS / 2) / VCD_FS_PER_NS;
    return !__builtin_mul_overflow(ticks, whole_ns, ns) &&
           !__builtin_add_overflow(*ns, fraction_ns, ns) && *ns <= LONGEST_RUN_NS;
}

static bool read_time(struct vcd *vcd, const char *word, struct error *error)
{
    bool negative = word[1] == '-', fits = true;
    const char *digits = word + 1 + negative, *at = digits;
    int64_t ticks = 0, ns = 0;
    for (; *at >= '0' && *at <= '9'; at++)
        fits = fits && !__builtin_mul_overflow(ticks, 10, &ticks) &&
               !__builtin_add_overflow(ticks, *at - '0', &ticks);
    if (at == digits || *at)
        return fail_at(error, vcd_where(vcd),
                       "'%.40s' is not a time: expected # and a whole number", word);
    if (!fits || !ticks_to_ns(vcd, ticks, &ns))
        return fail_at(error, vcd_where(vcd),
                       "the time %.40s is past the limit of 100 years or 2^63 ticks", word);
    if (negative) {
        ticks = -ticks;
        ns = -ns;
    }
    if (vcd->has_time && ticks < vcd->ticks)
        return fail_at(error, vcd_where(vcd), "time runs backwards, from #%lld to %.40s",
                       (long long)vcd->ticks, word);
    if (!vcd->has_time && negative)
        vcd->shift_ns = -ns;
    vcd->has_time = true;
    vcd->ticks = ticks;
    vcd->time_ns = min_ns(ns + vcd->shift_ns, LONGEST_RUN_NS);
    return true;
}

static bool read_command(struct vcd *vcd, const char *word, struct error *error)
{
    static const char *const around_values[] = {"$end", "$dumpvars", "$dumpall", "$dumpon",
                                                "$dumpoff"};
    static const char *const of_header[] = {"$var", "$scope", "$timescale", "$enddefinitions"};
    if (names_find(word, around_values, COUNT_OF(around_values)) >= 0)
        return true;
    if (names_find(word, of_header, COUNT_OF(of_header)) >= 0)
        return fail_at(error, vcd_where(vcd),
                       "%s comes after $enddefinitions; if two files were joined, split them",
                       word);
    while ((word = vcd_word(vcd, error)))
        if (strcasecmp(word, "$end") == 0)
            return true;
    return false;
}

enum level { LEVEL_INVALID, LEVEL_LOW, LEVEL_HIGH, LEVEL_UNKNOWN };

/* Verilog's four values and VHDL's nine. A released line is pulled up. */
static enum level level_of(char value)
{
    static const unsigned char levels[256] = {
        ['0'] = LEVEL_LOW,     ['l'] = LEVEL_LOW,     ['L'] = LEVEL_LOW,     ['1'] = LEVEL_HIGH,
        ['h'] = LEVEL_HIGH,    ['H'] = LEVEL_HIGH,    ['z'] = LEVEL_HIGH,    ['Z'] = LEVEL_HIGH,
        ['x'] = LEVEL_UNKNOWN, ['X'] = LEVEL_UNKNOWN, ['u'] = LEVEL_UNKNOWN, ['U'] = LEVEL_UNKNOWN,
        ['w'] = LEVEL_UNKNOWN, ['W'] = LEVEL_UNKNOWN, ['-'] = LEVEL_UNKNOWN};
    return levels[(unsigned char)value];
}

static bool read_bits(const char *bits, size_t count, struct vcd_change *change)
{
    /* The leftmost value fills the bits that are left out, but a 1 fills them with 0. */
    enum level fill = *bits == '1' ? LEVEL_LOW : level_of(*bits);
    change->high = fill == LEVEL_HIGH ? UINT64_MAX : 0;
    change->low = fill == LEVEL_LOW ? UINT64_MAX : 0;
    for (size_t i = 0; i < count; i++) {
        enum level level = level_of(bits[i]);
        if (level == LEVEL_INVALID)
            return false;
        change->high = change->high << 1 | (level == LEVEL_HIGH);
        change->low = change->low << 1 | (level == LEVEL_LOW);
    }
    return true;
}

/* Leaves the signal NULL if the value has no bits. */
static bool read_value(struct vcd *vcd, const char *word, struct vcd_change *change,
                       struct error *error)
{
    const char *id = "";
    bool has_bits = true, valid = true;
    if (level_of(*word) != LEVEL_INVALID) {
        read_bits(word, 1, change);
        id = word + 1;
    } else if (*word == 'b' || *word == 'B') {
        valid = read_bits(word + 1, strlen(word + 1), change);
    } else {
        valid = strchr("rRsS", *word) != NULL;
        has_bits = false;
    }
    if (!valid)
        return fail_at(error, vcd_where(vcd),
                       "'%.40s' is neither a time such as #100 nor a value such as 1! or b10 !",
                       word);
    if (!*id)
        id = vcd_word(vcd, error);
    if (!id || (word_may_be_cut(vcd) && starts_longer_id(vcd, id)))
        return false;
    const struct vcd_variable *signal = *vcd_slot(vcd, id);
    if (!signal)
        return fail_at(error, vcd_where(vcd), "no $var declares the identifier '%.40s'", id);
    change->signal = has_bits ? signal : NULL;
    return true;
}

enum vcd_result vcd_next(struct vcd *vcd, struct vcd_change *change, struct error *error)
{
    if (vcd->sampled.next)
        return sampled_next(vcd, change, error);
    change->signal = NULL;
    while (!change->signal) {
        const char *word = vcd_word(vcd, error);
        if (!word)
            return vcd->failed ? VCD_ERROR : VCD_END;
        bool read = *word == '#'   ? read_time(vcd, word, error)
                    : *word == '$' ? read_command(vcd, word, error)
                                   : read_value(vcd, word, change, error);
        if (read)
            continue;
        if (vcd->failed || !(vcd->drained || word_may_be_cut(vcd)))
            return VCD_ERROR;
        error->text[0] = '\0';
        vcd->cut_off = true;
        return VCD_END;
    }
    return VCD_CHANGE;
}

void vcd_close(struct vcd *vcd)
{
    text_close(vcd->reader);
    zip_close(vcd->archive);
    arena_free(&vcd->memory);
}
