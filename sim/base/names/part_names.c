#include "sim/base/names/part_names.h"

#include <string.h>

#include "models/chips/catalog.h"
#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/units/number.h"
#include "sim/base/units/units.h"

const char *const line_names[] = {[LINE_SCL] = "SCL", [LINE_SDA] = "SDA", [LINE_HDQ] = "HDQ"};

enum { NAME_SIZE = 128 };

/* A register, or one byte of it. */
struct register_match {
    const struct chip_register *reg;
    enum { WHOLE, LOW_BYTE, HIGH_BYTE } extent;
};

/* "FLAGS.VDQ" in its two parts. */
struct dotted_name {
    char owner[NAME_SIZE];
    const char *bit; /* NULL without a dot */
};

static struct dotted_name split_at_dot(const char *name)
{
    const char *dot = strrchr(name, '.');
    struct dotted_name result = {.bit = dot ? dot + 1 : NULL};
    struct buffer owner = BUFFER_OVER(result.owner);
    buffer_add(&owner, "%.*s", dot ? (int)(dot - name) : NAME_SIZE, name);
    return result;
}

static bool is_either(const char *name, const char *short_name, const char *long_name)
{
    return names_equal(name, short_name) || (long_name && names_equal(name, long_name));
}

const struct part *find_part(const char *name, struct location where, struct error *error)
{
    char all[256];
    struct buffer list = BUFFER_OVER(all);
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < part_count(); i++) {
        if (names_equal(name, part_at(i)->name))
            return part_at(i);
        name_hint_offer_alias(&hint, part_at(i)->name);
        buffer_add(&list, "%s%s", i ? ", " : "", part_at(i)->name);
    }
    fail_at(error, where, "unknown part '%.*s'%s (the parts are %s)", NAME_SIZE, name,
            name_hint_text(&hint), all);
    return NULL;
}

static bool has_suffix(const char *name, const char *stem, const char *suffix)
{
    char joined[NAME_SIZE];
    struct buffer text = BUFFER_OVER(joined);
    buffer_add(&text, "%s%s", stem, suffix);
    return names_equal(name, joined);
}

static struct register_match match_register(const struct part *part, const char *name)
{
    for (size_t i = 0; i < part->register_count; i++)
        if (is_either(name, part->registers[i].name, part->registers[i].long_name))
            return (struct register_match){&part->registers[i], WHOLE};
    for (size_t i = 0; i < part->register_count; i++) {
        const struct chip_register *reg = &part->registers[i];
        if (reg->alias && names_equal(name, reg->alias))
            return (struct register_match){reg, WHOLE};
        if (value_type_size(reg->type) != 2)
            continue;
        if (has_suffix(name, reg->name, "L"))
            return (struct register_match){reg, LOW_BYTE};
        if (has_suffix(name, reg->name, "H"))
            return (struct register_match){reg, HIGH_BYTE};
    }
    return (struct register_match){0};
}

static const struct parameter *match_parameter(const struct part *part, const char *name)
{
    for (size_t i = 0; i < part->parameter_count; i++)
        if (names_equal(name, part->parameters[i].name))
            return &part->parameters[i];
    for (size_t i = 0; i < part->parameter_count; i++)
        if (is_either(name, part->parameters[i].name, part->parameters[i].long_name))
            return &part->parameters[i];
    return NULL;
}

static const struct chip_bit *match_bit(const struct chip_bit *bits, const char *name)
{
    for (; bits && bits->name; bits++)
        if (names_equal(name, bits->name))
            return bits;
    return NULL;
}

static bool has_register(const struct part *part, const char *name)
{
    return match_register(part, name).reg;
}

static bool has_parameter(const struct part *part, const char *name)
{
    return match_parameter(part, name);
}

static void add_other_part(struct buffer *advice, const char *name,
                           bool (*has)(const struct part *part, const char *name))
{
    for (size_t i = 0; i < part_count(); i++) {
        if (has(part_at(i), name)) {
            buffer_add(advice, " (the %s has it)", part_at(i)->name);
            return;
        }
    }
}

/* The name may be right, and only lack what it belongs to. */
static void advise_owner(struct buffer *advice, const char *owner, const struct chip_bit *bits,
                         const char *name)
{
    const struct chip_bit *bit = match_bit(bits, name);
    if (bit && !advice->length)
        buffer_add(advice, "; did you mean '%s.%s'?", owner, bit->name);
}

static void refuse_register(const struct part *part, const char *name, struct location where,
                            struct error *error)
{
    char text[512];
    struct buffer advice = BUFFER_OVER(text);
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < part->register_count; i++) {
        name_hint_offer(&hint, part->registers[i].name);
        name_hint_offer_alias(&hint, part->registers[i].long_name);
        advise_owner(&advice, part->registers[i].name, part->registers[i].bits, name);
    }
    if (!advice.length && has_parameter(part, name))
        buffer_add(&advice, "; that is a stored value, set by chip.config or configure");
    if (!advice.length)
        buffer_add(&advice, "%s", name_hint_text(&hint));
    add_other_part(&advice, name, has_register);
    fail_at(error, where, "unknown register '%.*s' for the %s%s", NAME_SIZE, name, part->name,
            text);
}

static const struct chip_register *make_byte(struct register_match match, struct arena *memory)
{
    bool high = match.extent == HIGH_BYTE;
    struct chip_register *byte = arena_array(memory, 1, sizeof *byte);
    char name[NAME_SIZE];
    struct buffer text = BUFFER_OVER(name);
    buffer_add(&text, "%s%c", match.reg->name, high ? 'H' : 'L');
    if (!byte)
        return NULL;
    *byte = (struct chip_register){.name = arena_text(memory, name),
                                   .address = (uint8_t)(match.reg->address + high),
                                   .type = TYPE_U1,
                                   .access = match.reg->access,
                                   .evidence = match.reg->evidence,
                                   .word = match.reg};
    return byte->name ? byte : NULL;
}

const struct chip_register *find_register(const struct part *part, const char *name,
                                          struct arena *memory, struct location where,
                                          struct error *error)
{
    struct register_match match = match_register(part, name);
    if (!match.reg && number_is_digit(*name)) {
        int64_t address;
        if (!units_parse_integer(name, 0, UINT8_MAX, &address, where, error))
            return NULL;
        match.reg = part_register_at(part, (unsigned)address);
        if (!match.reg) {
            fail_at(error, where, "the %s has no register at 0x%02X", part->name,
                    (unsigned)address);
            return NULL;
        }
        match.extent = match.reg->address == address ? WHOLE : HIGH_BYTE;
    }
    if (!match.reg) {
        refuse_register(part, name, where, error);
        return NULL;
    }
    if (match.extent == WHOLE)
        return match.reg;
    if (!memory) {
        fail_at(error, where, "'%s' is one byte of %s; name the whole register here", name,
                match.reg->name);
        return NULL;
    }
    const struct chip_register *byte = make_byte(match, memory);
    if (!byte)
        fail_at(error, where, "out of memory");
    return byte;
}

const struct chip_bit *find_bit(const struct chip_bit *bits, const char *owner, const char *name,
                                struct location where, struct error *error)
{
    const struct chip_bit *bit = match_bit(bits, name);
    if (bit)
        return bit;
    struct name_hint hint = name_hint_for(name);
    for (; bits && bits->name; bits++)
        name_hint_offer(&hint, bits->name);
    fail_at(error, where, "unknown bit '%.*s' of %s%s", NAME_SIZE, name, owner,
            hint.count ? name_hint_text(&hint) : ", which has no named bits");
    return NULL;
}

const struct chip_bit *find_register_bit(const struct part *part, const struct chip_register *reg,
                                         const char *name, struct location where,
                                         struct error *error)
{
    char text[2 * NAME_SIZE];
    struct buffer advice = BUFFER_OVER(text);
    for (size_t i = 0; i < part->register_count; i++)
        advise_owner(&advice, part->registers[i].name, part->registers[i].bits, name);
    if (!advice.length || match_bit(reg->bits, name))
        return find_bit(reg->bits, reg->name, name, where, error);
    fail_at(error, where, "unknown bit '%.*s' of %s%s", NAME_SIZE, name, reg->name, text);
    return NULL;
}

const struct chip_register *find_signal(const struct part *part, const char *name,
                                        struct arena *memory, const struct chip_bit **bit,
                                        struct location where, struct error *error)
{
    struct dotted_name dotted = split_at_dot(name);
    const struct chip_register *reg = find_register(part, dotted.owner, memory, where, error);
    *bit = NULL;
    if (!reg || !dotted.bit)
        return reg;
    *bit = find_register_bit(part, reg, dotted.bit, where, error);
    return *bit ? reg : NULL;
}

static void refuse_parameter(const struct part *part, const char *name, struct location where,
                             struct error *error)
{
    char text[512];
    struct buffer advice = BUFFER_OVER(text);
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < part->parameter_count; i++) {
        name_hint_offer(&hint, part->parameters[i].name);
        name_hint_offer_alias(&hint, part->parameters[i].long_name);
        advise_owner(&advice, part->parameters[i].name, part->parameters[i].bits, name);
    }
    if (!advice.length)
        buffer_add(&advice, "%s", name_hint_text(&hint));
    if (has_register(part, name))
        buffer_add(&advice, " (%.*s is a register, not a stored value)", NAME_SIZE, name);
    else
        add_other_part(&advice, name, has_parameter);
    fail_at(error, where, "unknown parameter '%.*s' for the %s%s", NAME_SIZE, name, part->name,
            text);
}

/* TI's datasheets place a bit of "Pack Configuration D" in plain "Pack Configuration". */
static const struct parameter *holder_of(const struct part *part, const struct parameter *named,
                                         const char *bit)
{
    if (match_bit(named->bits, bit))
        return named;
    for (size_t i = 0; i < part->parameter_count; i++)
        if (strncmp(part->parameters[i].name, named->name, strlen(named->name)) == 0 &&
            match_bit(part->parameters[i].bits, bit))
            return &part->parameters[i];
    return named;
}

const struct parameter *find_moved_bit(const struct part *part, const struct chip_register *reg,
                                       const char *name, const struct chip_bit **bit)
{
    for (size_t i = 0; reg->bits && i < part->parameter_count; i++) {
        const struct parameter *shown = &part->parameters[i];
        const struct parameter *holder =
            shown->bits == reg->bits ? holder_of(part, shown, name) : shown;
        if (holder != shown) {
            *bit = match_bit(holder->bits, name);
            return holder;
        }
    }
    return NULL;
}

const struct parameter *find_moved_signal(const struct part *part, const char *name,
                                          const struct chip_bit **bit)
{
    struct dotted_name dotted = split_at_dot(name);
    const struct chip_register *reg = match_register(part, dotted.owner).reg;
    return reg && dotted.bit ? find_moved_bit(part, reg, dotted.bit, bit) : NULL;
}

const struct parameter *find_parameter(const struct part *part, const char *name,
                                       const struct chip_bit **bit, struct location where,
                                       struct error *error)
{
    /* A parameter's own name may hold a dot. */
    const struct parameter *parameter = match_parameter(part, name);
    *bit = NULL;
    if (parameter)
        return parameter;
    struct dotted_name dotted = split_at_dot(name);
    parameter = dotted.bit ? match_parameter(part, dotted.owner) : NULL;
    if (!parameter) {
        refuse_parameter(part, dotted.owner, where, error);
        return NULL;
    }
    parameter = holder_of(part, parameter, dotted.bit);
    *bit = find_bit(parameter->bits, parameter->name, dotted.bit, where, error);
    return *bit ? parameter : NULL;
}

bool find_subcommand(const struct part *part, const char *name, uint16_t *code,
                     struct location where, struct error *error)
{
    if (number_is_digit(*name) || *name == '-') {
        int64_t number;
        if (!units_parse_integer(name, 0, UINT16_MAX, &number, where, error))
            return false;
        *code = (uint16_t)number;
        return true;
    }
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < part->subcommand_count; i++) {
        const char *alias = part->subcommands[i].alias;
        if (names_equal(name, part->subcommands[i].name) || (alias && names_equal(name, alias))) {
            *code = part->subcommands[i].code;
            return true;
        }
        name_hint_offer(&hint, part->subcommands[i].name);
    }
    return fail_at(error, where, "unknown subcommand '%.*s' for the %s%s", NAME_SIZE, name,
                   part->name, name_hint_text(&hint));
}

bool find_pin(const struct part *part, enum bus_kind interface, const char *name, bool *is_line,
              unsigned *index, struct location where, struct error *error)
{
    bool on_hdq = part->hdq && (!part->i2c || interface == BUS_HDQ);
    const char *lines[LINE_COUNT];
    for (enum line each = 0; each < LINE_COUNT; each++)
        lines[each] = (each == LINE_HDQ) == on_hdq ? line_names[each] : NULL;
    int line = names_find(name, lines, LINE_COUNT);
    *is_line = line >= 0;
    if (*is_line) {
        *index = (unsigned)line;
        return true;
    }
    struct name_hint hint = name_hint_for(name);
    for (*index = 0; *index < part->pin_count; ++*index) {
        if (names_equal(name, part->pins[*index].name))
            return true;
        if (names_find(part->pins[*index].name, lines, LINE_COUNT) < 0)
            name_hint_offer(&hint, part->pins[*index].name);
    }
    for (size_t i = 0; i < LINE_COUNT; i++)
        name_hint_offer(&hint, lines[i]);
    return fail_at(error, where, "unknown pin '%.*s' for the %s%s", NAME_SIZE, name, part->name,
                   name_hint_text(&hint));
}

bool find_mode(const struct part *part, const char *name, unsigned *index, struct location where,
               struct error *error)
{
    int found = names_find(name, part->modes, part->mode_count);
    if (found < 0)
        return fail_at(error, where, "unknown mode '%.*s' for the %s%s", NAME_SIZE, name,
                       part->name, names_hint(name, part->modes, part->mode_count).text);
    *index = (unsigned)found;
    return true;
}
