/* Wires by their names. */
#include "sim/trace/capture/probes.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/base/names/part_names.h"
#include "sim/base/support/names.h"

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_among(const char *word, size_t length, const char *const *list)
{
    for (; *list; list++)
        if (strlen(*list) == length && strncasecmp(word, *list, length) == 0)
            return true;
    return false;
}

enum name_fit probe_fit(struct probe probe, enum line line)
{
    static const char *const generic[LINE_COUNT][5] = {[LINE_SCL] = {"sck", "sclk", "clk", "clock"},
                                                       [LINE_SDA] = {"data", "dat", "sdio", "sdat"},
                                                       [LINE_HDQ] = {"dq", "data", "dat"}};
    static const char *const of_driver[] = {"o",      "oe",  "oen", "out",   "en",
                                            "enable", "t",   "drv", "drive", "padoen",
                                            "pull",   "low", "n",   NULL};
    const char *name = probe.variable->name, *own = line_names[line];
    size_t own_length = strlen(own);
    enum name_fit fit = strcasecmp(name, own) == 0 ? FIT_EXACT : FIT_NONE;
    bool drives = probe.variable->width > 1;
    for (const char *word = name; *word;) {
        size_t length = 0;
        while (is_letter(word[length]))
            length++;
        if (fit < FIT_WORD && length >= own_length &&
            strncasecmp(word + length - own_length, own, own_length) == 0)
            fit = FIT_WORD;
        else if (fit < FIT_GENERIC && is_among(word, length, generic[line]))
            fit = FIT_GENERIC;
        drives = drives || is_among(word, length, of_driver);
        word += length ? length : 1;
    }
    if (drives)
        return fit >= FIT_WORD ? FIT_DRIVER : FIT_NONE;
    return fit;
}

static long index_of_bit(const struct vcd_variable *vector, unsigned bit)
{
    return vector->right_index + (vector->ascending ? -(long)bit : (long)bit);
}

void probe_add_name(struct buffer *buffer, struct probe probe)
{
    const struct vcd_variable *variable = probe.variable;
    buffer_add(buffer, "%s", variable->path);
    if (variable->width > 1)
        buffer_add(buffer, "[%ld]", index_of_bit(variable, probe.bit));
}

void hookup_add_names(struct buffer *buffer, const struct hookup *hookup)
{
    for (enum line line = 0; line < LINE_COUNT; line++) {
        if (hookup->lines[line].variable) {
            buffer_add(buffer, "%s%s = ", line == LINE_SDA ? ", " : "", line_names[line]);
            probe_add_name(buffer, hookup->lines[line]);
        }
    }
}

void probes_add_list(struct buffer *buffer, const struct vcd *vcd)
{
    enum { LIST_BYTES = 400 };
    size_t start = buffer->length, listed = 0, more = 0;
    for (const struct vcd_variable *variable = vcd->variables; variable;
         variable = variable->next) {
        if (!variable->width)
            continue;
        if (buffer->length - start > LIST_BYTES) {
            more++;
            continue;
        }
        buffer_add(buffer, "%s%.100s", listed++ ? ", " : "its wires are ", variable->path);
        if (variable->width > 1)
            buffer_add(buffer, "[%ld:%ld]", index_of_bit(variable, variable->width - 1),
                       variable->right_index);
    }
    if (!listed)
        buffer_add(buffer, "it has no wires");
    if (more)
        buffer_add(buffer, " and %zu more", more);
}

/* 0 unless the name is the end of the path. Fewer scopes left out, then exact spelling, is more. */
static unsigned closeness(const struct vcd_variable *variable, const char *name)
{
    unsigned score = 2 * (VCD_LONGEST_NAME + 1);
    for (const char *end = variable->path; end; score -= 2) {
        if (names_equal(end, name))
            return score + (strcmp(end, name) == 0);
        end = strchr(end, '.');
        end = end ? end + 1 : NULL;
    }
    return 0;
}

struct match {
    const struct vcd_variable *best, *rival;
};

static struct match find_variable(const struct vcd *vcd, const char *name)
{
    struct match match = {0};
    unsigned best = 0;
    for (const struct vcd_variable *variable = vcd->variables; variable;
         variable = variable->next) {
        unsigned score = closeness(variable, name);
        if (score > best) {
            best = score;
            match = (struct match){.best = variable};
        } else if (score && score == best && variable->signal != match.best->signal) {
            match.rival = variable;
        }
    }
    return match;
}

static bool fail_unknown(const struct vcd *vcd, const char *name, const char *option,
                         struct error *error)
{
    struct name_hint hint = name_hint_for(name);
    for (const struct vcd_variable *variable = vcd->variables; variable; variable = variable->next)
        if (variable->width)
            name_hint_offer_alias(&hint, strchr(name, '.') ? variable->path : variable->name);
    char text[sizeof error->text];
    struct buffer list = BUFFER_OVER(text);
    probes_add_list(&list, vcd);
    return fail_at(error, (struct location){.file = vcd->path},
                   "%s: no wire is named '%.100s'; %s%s", option, name, text,
                   hint.nearest ? name_hint_text(&hint) : "");
}

/* Splits "bus[3]". */
static bool split_bit_select(const char *name, struct buffer *vector, long *index)
{
    const char *bracket = strrchr(name, '[');
    char *end = NULL;
    if (!bracket)
        return false;
    *index = strtol(bracket + 1, &end, 10);
    buffer_add(vector, "%.*s", (int)(bracket - name), name);
    return end > bracket + 1 && strcmp(end, "]") == 0;
}

bool probe_find(const struct vcd *vcd, const char *name, const char *option, struct probe *probe,
                struct error *error)
{
    struct location where = {.file = vcd->path};
    char text[VCD_LONGEST_NAME + 1];
    struct buffer vector = BUFFER_OVER(text);
    long index = 0;
    struct match match = find_variable(vcd, name);
    bool selects = !match.best && split_bit_select(name, &vector, &index);
    if (selects)
        match = find_variable(vcd, text);
    const struct vcd_variable *variable = match.best;
    if (!variable)
        return fail_unknown(vcd, name, option, error);
    if (match.rival)
        return fail_at(error, where, "%s: '%s' could be %s or %s; %s", option, name, variable->path,
                       match.rival->path,
                       strcmp(variable->path, match.rival->path) ? "give its scope too"
                                                                 : "rename one in the file");
    if (!variable->width)
        return fail_at(error, where, "%s: %s is a real, a string or an event, not a wire", option,
                       variable->path);
    *probe = (struct probe){.variable = variable};
    if (!selects && variable->width == 1)
        return true;
    unsigned bits = variable->width < VCD_VALUE_BITS ? variable->width : VCD_VALUE_BITS;
    for (; selects && probe->bit < bits; probe->bit++)
        if (index_of_bit(variable, probe->bit) == index)
            return true;
    return fail_at(error, where, "%s: name one bit of %s, from %s[%ld] to %s[%ld]", option,
                   variable->path, variable->name, variable->right_index, variable->name,
                   index_of_bit(variable, bits - 1));
}
