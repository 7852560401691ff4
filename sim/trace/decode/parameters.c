/* A block's bytes, by the names of the parameters that they belong to. */
#include <string.h>

#include "models/chips/family.h"
#include "sim/trace/decode/gauge.h"

static unsigned size_of(const struct parameter *parameter)
{
    return parameter->text_size ? 1U + parameter->text_size : value_type_size(parameter->type);
}

/* Its first byte's place among the pieces. */
static unsigned place_of(const struct part *part, const struct parameter *parameter)
{
    const struct subclass *subclass = part_subclass(part, parameter->subclass);
    return parameter->offset - (subclass ? subclass->start : 0U);
}

/* The one that holds the offset, or else the next; NULL if there is neither. */
static const struct parameter *parameter_from(const struct part *part, unsigned subclass,
                                              unsigned offset)
{
    const struct parameter *best = NULL;
    for (size_t i = 0; i < part->parameter_count; i++) {
        const struct parameter *row = &part->parameters[i];
        if (row->subclass != subclass || (best && row->offset >= best->offset) ||
            row->offset + size_of(row) <= offset ||
            place_of(part, row) + size_of(row) > SUBCLASS_SPAN)
            continue;
        best = row;
    }
    return best;
}

const char *parameters_name_at(const struct gauge *gauge, unsigned subclass, unsigned offset)
{
    const struct parameter *parameter = parameter_from(gauge->part, subclass, offset);
    return parameter && parameter->offset == offset ? parameter->name : NULL;
}

static void say_whole(struct gauge *gauge, const char *verb, const struct parameter *parameter,
                      const uint8_t *bytes)
{
    if (parameter->text_size)
        phrase_bytes(&gauge->phrase, verb, parameter->name, bytes + 1,
                     bytes[0] < parameter->text_size ? bytes[0] : parameter->text_size, true);
    else
        phrase_value(&gauge->phrase, verb, parameter->name, parameter->name,
                     &(struct shown_value){parameter_decode(parameter, bytes), parameter->type,
                                           &parameter->scale, parameter->bits, gauge->sense_ohm});
}

/* A parameter's bytes may come in several transactions, and from two blocks. */
static void take_piece(struct gauge *gauge, const struct parameter *parameter,
                       const struct access_run *piece)
{
    uint8_t *bytes = gauge->block.pieces[piece->reads] + place_of(gauge->part, parameter);
    bool *has = gauge->block.has_piece[piece->reads] + place_of(gauge->part, parameter);
    unsigned first = piece->address - parameter->offset, size = size_of(parameter);
    memcpy(bytes + first, piece->run.bytes, piece->run.count);
    memset(has + first, true, piece->run.count);
    if (!memchr(has, false, size)) {
        memset(has, false, size);
        say_whole(gauge, piece->verb, parameter, bytes);
        return;
    }
    struct register_name name;
    struct buffer out = BUFFER_OVER(name.text);
    if (size == 2)
        buffer_add(&out, "%s %s byte", parameter->name, first ? "low" : "high");
    else
        buffer_add(&out, "%s+%u", parameter->name, first);
    phrase_bytes(&gauge->phrase, piece->verb, name.text, piece->run.bytes, piece->run.count, false);
}

void parameters_take(struct gauge *gauge, unsigned subclass, const struct access_run *access)
{
    for (size_t done = 0; done < access->run.count;) {
        struct access_run piece = {access->verb, access->reads, access->address + (unsigned)done,
                                   run_after(access->run, done)};
        const struct parameter *parameter = parameter_from(gauge->part, subclass, piece.address);
        bool named = parameter && parameter->offset <= piece.address;
        if (parameter) {
            size_t room = parameter->offset + (named ? size_of(parameter) : 0) - piece.address;
            piece.run.count = room < piece.run.count ? room : piece.run.count;
        }
        if (named) {
            take_piece(gauge, parameter, &piece);
        } else {
            struct register_name name;
            struct buffer out = BUFFER_OVER(name.text);
            buffer_add(&out, gauge->part->family->stores_by_address ? "0x%04X" : "offset %u",
                       piece.address);
            phrase_bytes(&gauge->phrase, piece.verb, name.text, piece.run.bytes, piece.run.count,
                         false);
        }
        done += piece.run.count;
    }
}

void parameters_say_changed(struct gauge *gauge, unsigned subclass, unsigned block)
{
    const struct block_state *state = &gauge->block;
    unsigned items = gauge->phrase.items, first = block * BLOCK_SIZE;
    for (const struct parameter *row = parameter_from(gauge->part, subclass, first); row;
         row = parameter_from(gauge->part, subclass, row->offset + size_of(row))) {
        if (row->offset < first || row->offset + size_of(row) > first + BLOCK_SIZE)
            continue;
        uint64_t mask = ((UINT64_C(1) << size_of(row)) - 1) << (row->offset - first);
        if (state->changed & mask && (state->known & mask) == mask)
            say_whole(gauge, "store", row, state->bytes + (row->offset - first));
    }
    gauge->phrase.items = items; /* the brief text counts only the commit */
}
