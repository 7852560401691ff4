/* PyBaMM's step sentences: VERB [at VALUE] [for TIME] [[or] until CONDITION] [(TIME period)] */
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/base/units/units.h"
#include "sim/scenario/reader/steps.h"

#define EXAMPLE "as in 'Discharge at C/2 for 1 hour or until 3.3 V'"

enum verb { DISCHARGE, CHARGE, HOLD, REST };
enum clause { AT, FOR, UNTIL, CLAUSE_COUNT };

const char *const sentence_verbs[SENTENCE_VERB_COUNT] = {"discharge", "charge", "hold", "rest"};
static const char *const clause_words[CLAUSE_COUNT] = {"at", "for", "until"};

/* What may follow "at", and the key that it becomes. */
static const struct {
    enum verb verb;
    enum dimension dimension;
    const char *key;
} levels[] = {
    {DISCHARGE, DIMENSION_CURRENT, "current"},
    {DISCHARGE, DIMENSION_POWER, "power"},
    {DISCHARGE, DIMENSION_RESISTANCE, "resistance"},
    {CHARGE, DIMENSION_CURRENT, "current"},
    {CHARGE, DIMENSION_POWER, "power"},
    {HOLD, DIMENSION_VOLTAGE, "voltage"},
};
static const char *const level_examples[SENTENCE_VERB_COUNT] = {
    [DISCHARGE] =
        "a current, a power or a resistance with its unit, such as 1 A, C/2, 2 W or 4 Ohm",
    [CHARGE] = "a current or a power with its unit, such as 1 A, C/2 or 2 W",
    [HOLD] = "a voltage with its unit, such as 4.2 V"};

struct sentence {
    struct reader *reader;
    const struct node *node;
    char *text; /* a copy, which gets cut into pieces */
    char *clauses[CLAUSE_COUNT];
};

static struct location place_of(const struct sentence *sentence, const char *piece)
{
    struct location where = sentence->node->where;
    for (const char *byte = sentence->text; byte < piece; byte++)
        where.column += ((unsigned char)*byte & 0xC0) != 0x80;
    return where;
}

static bool word_is(const char *text, const char *word)
{
    size_t length = strlen(word);
    return strncasecmp(text, word, length) == 0 && (text[length] == ' ' || !text[length]);
}

static char *next_word(char *text)
{
    text += strcspn(text, " ");
    return text + strspn(text, " ");
}

/* The period is how often PyBaMM samples. Here `record.every` does that, so it is only checked. */
static bool drop_period(struct sentence *sentence)
{
    static const char ending[] = "period)";
    char *open = strrchr(sentence->text, '(');
    char *word = open ? strcasestr(open, ending) : NULL;
    if (!word || word[strlen(ending)])
        return true;
    *open++ = *word = '\0';
    int64_t period_ns;
    return units_parse_duration(text_trim(open), &period_ns, place_of(sentence, open),
                                sentence->reader->error);
}

static bool split_clauses(struct sentence *sentence, char *word)
{
    struct error *error = sentence->reader->error;
    for (bool first = true; *word; first = false) {
        char *start = word;
        if (!first && word_is(word, "or"))
            word = next_word(word);
        size_t clause = 0;
        while (clause < CLAUSE_COUNT && !word_is(word, clause_words[clause]))
            clause++;
        if (clause == CLAUSE_COUNT && first)
            return fail_at(error, place_of(sentence, word),
                           "expected 'at', 'for' or 'until', " EXAMPLE);
        if (clause == CLAUSE_COUNT) {
            word = next_word(start);
            continue;
        }
        if (clause == AT && !first)
            return fail_at(error, place_of(sentence, word),
                           "'at' belongs right after the verb; for a temperature, put "
                           "'set: {ambient: ...}' before this step");
        if (sentence->clauses[clause])
            return fail_at(error, place_of(sentence, word), "'%s' is repeated",
                           clause_words[clause]);
        word = sentence->clauses[clause] = next_word(word);
        start[-1] = '\0';
        word = next_word(word);
    }
    return true;
}

static bool name_level(const struct sentence *sentence, enum verb verb, struct node *level)
{
    struct error *error = sentence->reader->error;
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        struct quantity_limits any = {levels[i].dimension, -INFINITY, INFINITY, .rated_ah = 1};
        double value;
        if (levels[i].verb == verb &&
            units_parse_within(level->text, &any, &value, level->where, error)) {
            level->key = levels[i].key;
            return true;
        }
    }
    if (verb == REST)
        return fail_at(error, level->where, "a rest has no 'at'; write 'Rest for 10 minutes'");
    return fail_at(error, level->where, "'%s at' needs %s, not '%.80s'", sentence->text,
                   level_examples[verb], level->text);
}

static bool refuse_verb(const struct sentence *sentence)
{
    struct error *error = sentence->reader->error;
    struct location where = sentence->node->where;
    const struct key *step = keys_find(&step_keys, sentence->text);
    if (step)
        return fail_at(error, where, "'%s' needs a colon, a space and its value after it",
                       step->name);
    struct name_hint hint = names_hint(sentence->text, sentence_verbs, SENTENCE_VERB_COUNT);
    if (hint.nearest)
        return fail_at(error, where, "unknown step '%.80s'%s", sentence->text, hint.text);
    return fail_at(error, where,
                   "'%.80s' is not a step; write 'keyword: value', or a sentence that starts with "
                   "Discharge, Charge, Hold or Rest",
                   sentence->node->text);
}

static bool build_step(const struct sentence *sentence, enum verb verb, struct node *value)
{
    struct location where = sentence->node->where;
    if (verb != REST && !sentence->clauses[AT])
        return fail_at(sentence->reader->error, where, "'%s' needs 'at' and %s", sentence->text,
                       level_examples[verb]);
    *value = (struct node){NODE_MAP, where, "", .key = sentence_verbs[verb], .key_where = where};
    value->items = reader_array(sentence->reader, CLAUSE_COUNT, sizeof *value->items);
    for (size_t i = 0; value->items && i < CLAUSE_COUNT; i++) {
        if (!sentence->clauses[i])
            continue;
        char *text = text_trim(sentence->clauses[i]);
        struct node *item = &value->items[value->count++];
        where = place_of(sentence, text);
        *item = (struct node){*text ? NODE_SCALAR : NODE_EMPTY, where, text, .key = clause_words[i],
                              .key_where = where};
        if (i == AT && !name_level(sentence, verb, item))
            return false;
    }
    return value->items != NULL;
}

bool sentence_to_step(struct reader *reader, const struct node *node, struct node *value)
{
    struct sentence sentence = {.reader = reader, .node = node};
    char *text = reader_text(reader, node->text);
    if (!text)
        return false;
    for (char *blank = strpbrk(text, "\t\n"); blank; blank = strpbrk(blank, "\t\n"))
        *blank = ' ';
    /* A list pasted from Python has commas, and prose has full stops. */
    size_t length = strlen(text);
    while (length && strchr(" ,.", text[length - 1]))
        text[--length] = '\0';
    sentence.text = text + strspn(text, " ");
    if (!drop_period(&sentence))
        return false;

    char *rest = next_word(sentence.text);
    sentence.text[strcspn(sentence.text, " :")] = '\0';
    int verb = names_find(sentence.text, sentence_verbs, SENTENCE_VERB_COUNT);
    if (verb < 0 || strchr(node->text, ':') == node->text + strlen(sentence.text))
        return refuse_verb(&sentence);
    return split_clauses(&sentence, rest) && build_step(&sentence, (enum verb)verb, value);
}
