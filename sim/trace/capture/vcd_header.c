#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/trace/capture/sampled.h"

/* sigrok-cli's own messages can land ahead of the header. */
enum { MOST_WORDS_BEFORE_HEADER = 1000 };
/* Each name is kept with its scopes, so a small header could otherwise fill the memory. */
enum { MOST_NAMES_MIB = 128 };

struct header {
    struct vcd *vcd;
    struct error *error;
    struct location where;           /* of the command */
    char body[VCD_LONGEST_NAME + 1]; /* its words, with one space between them */
    bool body_is_whole;
    char scope[VCD_LONGEST_NAME + 1]; /* "tb.dut." */
    size_t scope_lengths[VCD_DEEPEST_SCOPE + 1];
    unsigned depth;
    size_t name_bytes;
    struct vcd_variable **tail;
};

static bool fail_memory(const struct header *header)
{
    return fail_at(header->error, header->where, "out of memory");
}

static bool fail_long_name(const struct header *header)
{
    return fail_at(header->error, header->where,
                   "this name, with its scopes, is longer than the limit of %d bytes",
                   VCD_LONGEST_NAME);
}

static bool read_body(struct header *header, bool is_variable)
{
    enum { ID_WORD = 2 }; /* a variable's identifier can be any word, even $end */
    struct buffer body = BUFFER_OVER(header->body);
    const char *word;
    for (size_t i = 0; (word = vcd_word(header->vcd, header->error)); i++) {
        if (strcasecmp(word, "$end") == 0 && !(is_variable && i == ID_WORD)) {
            header->body_is_whole = !body.full;
            return true;
        }
        if (is_variable && i > ID_WORD && strcasecmp(word, "$var") == 0)
            break;
        buffer_add(&body, "%s%s", i ? " " : "", word);
    }
    return !header->vcd->failed &&
           fail_at(header->error, header->where, "this command has no $end%s",
                   word ? "" : ": the file stops within its header");
}

static bool take_timescale(struct header *header)
{
    static const struct {
        const char *name;
        double fs;
    } units[] = {{"s", 1e15}, {"sec", 1e15}, {"ms", 1e12}, {"us", 1e9}, {"µs", 1e9},
                 {"μs", 1e9}, {"ns", 1e6},   {"ps", 1e3},  {"fs", 1}};
    double count = 0;
    const char *unit = text_number(header->body, '.', &count);
    for (size_t i = 0; unit && i < COUNT_OF(units); i++) {
        double fs = count * units[i].fs;
        if (strcasecmp(unit + (*unit == ' '), units[i].name) == 0 && fs >= 1 && fs <= 1e17) {
            header->vcd->tick_fs = llround(fs);
            return true;
        }
    }
    return fail_at(header->error, header->where,
                   "'%.40s' is not a timescale: expected 1 fs to 100 s, such as 10 ns",
                   header->body);
}

/* sigrok's timescale can be far finer than its samples: "Acquisition with 2/8 channels at 24 MHz"
 */
static void take_comment(struct header *header)
{
    static const char before_rate[] = " channels at ";
    const char *rate = strstr(header->body, before_rate);
    struct error ignored;
    double hz;
    if (rate && units_parse_between(rate + strlen(before_rate), DIMENSION_FREQUENCY, 1, 1e12, &hz,
                                    header->where, &ignored))
        header->vcd->sample_ns = (int64_t)ceil(1e9 / hz);
}

static char *cut_word(char **text)
{
    char *word = *text, *end = word + strcspn(word, " ");
    *text = end + (*end == ' ');
    *end = '\0';
    return word;
}

static bool enter_scope(struct header *header)
{
    if (header->depth == VCD_DEEPEST_SCOPE)
        return fail_at(header->error, header->where, "scopes nest deeper than the limit of %d",
                       VCD_DEEPEST_SCOPE);
    char *name = header->body;
    cut_word(&name);
    size_t length = header->scope_lengths[header->depth];
    struct buffer scope = buffer_over(header->scope + length, sizeof header->scope - length);
    if (*name)
        buffer_add(&scope, "%s.", name);
    header->scope_lengths[++header->depth] = length + scope.length;
    return (header->body_is_whole && !scope.full) || fail_long_name(header);
}

static void leave_scope(struct header *header)
{
    header->depth -= header->depth > 0;
    header->scope[header->scope_lengths[header->depth]] = '\0';
}

/* "data [7:0]" becomes "data", and "data [3]" becomes "data[3]". */
static void take_range(char *name, struct vcd_variable *variable)
{
    char *bracket = strrchr(name, '['), *end = NULL;
    if (!bracket || bracket == name)
        return;
    long left = strtol(bracket + 1, &end, 10);
    if (*end == ':') {
        long right = strtol(end + 1, NULL, 10);
        variable->right_index = right > INT32_MIN && right < INT32_MAX ? right : 0;
        variable->ascending = left < right;
        *bracket = '\0';
    }
    if (bracket[-1] == ' ')
        memmove(bracket - 1, bracket, strlen(bracket) + 1);
}

static bool take_variable(struct header *header)
{
    static const char *const without_bits[] = {"real",   "realtime", "shortreal",
                                               "string", "event",    "real_parameter"};
    struct vcd *vcd = header->vcd;
    char *name = header->body;
    const char *type = cut_word(&name), *size = cut_word(&name), *id = cut_word(&name);
    struct error ignored;
    int64_t width = 0;
    if (strcasecmp(type, "port") == 0)
        return fail_at(header->error, header->where,
                       "this is an extended VCD; write a plain one, with $dumpvars");
    if (!*name || !units_parse_integer(size, 0, INT32_MAX, &width, header->where, &ignored))
        return fail_at(header->error, header->where,
                       "expected a type, a width, an identifier and a name, as in "
                       "'$var wire 1 ! SCL $end'");
    if (++vcd->variable_count > VCD_MOST_VARIABLES)
        return fail_at(header->error, header->where,
                       "more variables than the limit of %d; dump only the bus's scope",
                       VCD_MOST_VARIABLES);
    struct vcd_variable *variable = arena_array(&vcd->memory, 1, sizeof *variable);
    if (!variable)
        return fail_memory(header);
    take_range(name, variable);
    char text[VCD_LONGEST_NAME + 1];
    struct buffer path = BUFFER_OVER(text);
    buffer_add(&path, "%s%s", header->scope, name + (*name == '\\'));
    if (path.full || !header->body_is_whole)
        return fail_long_name(header);
    header->name_bytes += path.length + strlen(id);
    if (header->name_bytes > (size_t)MOST_NAMES_MIB << 20)
        return fail_at(
            header->error, header->where,
            "the names, with their scopes, pass the limit of %d MiB; dump only the bus's scope",
            MOST_NAMES_MIB);
    variable->path = arena_text(&vcd->memory, text);
    variable->id = arena_text(&vcd->memory, id);
    if (!variable->path || !variable->id)
        return fail_memory(header);
    variable->name = variable->path + header->scope_lengths[header->depth];
    variable->depth = header->depth;
    if (names_find(type, without_bits, COUNT_OF(without_bits)) < 0)
        variable->width = (unsigned)width;
    *header->tail = variable;
    header->tail = &variable->next;
    return true;
}

static bool end_header(struct header *header)
{
    struct vcd *vcd = header->vcd;
    if (!vcd->tick_fs)
        return fail_at(header->error, header->where,
                       "the header has no timescale; add a line such as '$timescale 1 ns $end'");
    size_t slots = 64;
    while (slots < 4 * vcd->variable_count)
        slots *= 2;
    vcd->id_mask = slots - 1;
    vcd->by_id = arena_array(&vcd->memory, slots, sizeof(const struct vcd_variable *));
    if (!vcd->by_id)
        return fail_memory(header);
    for (struct vcd_variable *variable = vcd->variables; variable; variable = variable->next) {
        const struct vcd_variable **slot = vcd_slot(vcd, variable->id);
        if (!*slot)
            *slot = variable;
        variable->signal = *slot;
    }
    return true;
}

static bool read_command(struct header *header, const char *word)
{
    enum { VARIABLE, SCOPE, UPSCOPE, TIMESCALE, COMMENT, END };
    static const char *const commands[] = {
        [VARIABLE] = "$var",        [SCOPE] = "$scope",     [UPSCOPE] = "$upscope",
        [TIMESCALE] = "$timescale", [COMMENT] = "$comment", [END] = "$enddefinitions"};
    header->where = vcd_where(header->vcd);
    if (*word != '$')
        return fail_at(header->error, header->where,
                       "expected a command such as $var, or $enddefinitions, before '%.40s'", word);
    if (strcasecmp(word, "$end") == 0)
        return true;
    int command = names_find(word, commands, COUNT_OF(commands));
    if (!read_body(header, command == VARIABLE))
        return false;
    switch (command) {
    case VARIABLE:
        return take_variable(header);
    case SCOPE:
        return enter_scope(header);
    case UPSCOPE:
        leave_scope(header);
        return true;
    case TIMESCALE:
        return take_timescale(header);
    case COMMENT:
        take_comment(header);
        return true;
    case END:
        return end_header(header);
    default:
        return true;
    }
}

static const char *find_header(struct vcd *vcd, struct error *error)
{
    const char *word;
    for (int i = 0; i < MOST_WORDS_BEFORE_HEADER && (word = vcd_word(vcd, error)); i++)
        if (word[0] == '$' && word[1] >= 'A')
            return word;
    if (!vcd->failed)
        fail_at(error, (struct location){.file = vcd->path}, "%s",
                vcd->line.number
                    ? "not a VCD file: it does not start with a command such as "
                      "$timescale. Export the capture as a value change dump, or its raw digital "
                      "data as CSV, with a heading such as 'Time [s],SCL,SDA'"
                    : "the file is empty");
    return NULL;
}

bool vcd_open(struct vcd *vcd, const char *path, struct error *error)
{
    *vcd = (struct vcd){.path = path};
    if (!sigrok_open(vcd, error) || (!vcd->sampled.next && !logic_csv_open(vcd, error)))
        return false;
    if (vcd->sampled.next)
        return true;
    vcd->reader = text_open(path, error);
    struct header header = {.vcd = vcd, .error = error, .tail = &vcd->variables};
    const char *word = vcd->reader ? find_header(vcd, error) : NULL;
    if (!word)
        return false;
    for (; word; word = vcd_word(vcd, error)) {
        if (!read_command(&header, word))
            return false;
        if (vcd->by_id)
            return true;
    }
    return !vcd->failed && fail_at(error, vcd_where(vcd),
                                   "the file stops within its header, before $enddefinitions");
}
