/* Counts of the gauge's decisions: decisions.qmax.refused, decisions.qmax.refused.temperature. */
#include <stdio.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/bench/decisions/decisions.h"
#include "sim/scenario/expression/compiler.h"

#define PREFIX "decisions."

static struct reason_path outcome_path(unsigned index)
{
    struct reason_path path;
    snprintf(path.text, sizeof path.text, "%s.%s", topic_name(index / 2),
             decision_outcome_name(index % 2));
    return path;
}

/* An operation of OP_COUNT if the name is unknown. */
static struct expression_node count_named(const char *tail)
{
    for (unsigned index = 0; index < 2 * TOPIC_COUNT; index++)
        if (names_equal(tail, outcome_path(index).text))
            return (struct expression_node){OP_DECISIONS, .index = index};
    enum reason reason = reason_at_path(tail);
    return (struct expression_node){reason < REASON_COUNT ? OP_REASON : OP_COUNT, .index = reason};
}

size_t decisions_name_length(const char *text, size_t length)
{
    const size_t start = strlen(PREFIX);
    if (length <= start || strncasecmp(text, PREFIX, start) != 0)
        return length;
    size_t end = length, known = 0;
    for (;;) {
        struct reason_path tail;
        snprintf(tail.text, sizeof tail.text, "%.*s", (int)(end - start), text + start);
        if (count_named(tail.text).operation != OP_COUNT)
            known = end;
        if ((text[end] != '-' && text[end] != '.') || !lexer_word_length(text + end + 1) ||
            end > LONGEST_NAME)
            return !known ? length : text[known] == '.' ? end : known;
        end += 1 + lexer_word_length(text + end + 1);
    }
}

static bool refuse(struct compiler *compiler, const char *tail, const struct operand *operand)
{
    struct reason_path paths[2 * TOPIC_COUNT + REASON_COUNT];
    struct name_hint hint = name_hint_for(tail);
    for (unsigned i = 0; i < 2 * TOPIC_COUNT; i++) {
        paths[i] = outcome_path(i);
        name_hint_offer(&hint, paths[i].text);
    }
    for (enum reason reason = 0; reason < REASON_COUNT; reason++) {
        paths[2 * TOPIC_COUNT + reason] = reason_path(reason);
        name_hint_offer_alias(&hint, paths[2 * TOPIC_COUNT + reason].text);
    }
    const char *advice = name_hint_text(&hint);
    return compiler_fail(compiler, operand->span.text, "unknown count '%.*s'%s",
                         SPAN(operand->span),
                         *advice ? advice : "; write it as in decisions.qmax.refused");
}

bool lookup_decisions(struct compiler *compiler, const char *tail, struct operand *operand)
{
    struct expression_node node = count_named(tail);
    if (node.operation == OP_COUNT)
        return refuse(compiler, tail, operand);
    operand->kind = kind_of_form(FORM_NUMBER);
    operand->kind.is_flag = true;
    return build(compiler, operand, node);
}
