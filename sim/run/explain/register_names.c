#include "sim/run/explain/register_names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "models/chips/family.h"
#include "sim/base/support/names.h"
#include "sim/run/report/belief_channels.h"

struct short_name {
    char text[96];
};

/* "RemainingCapacity()" and "Rem Cap" both become "remcap". */
static struct short_name shortened(const char *name)
{
    static const char *const words[][2] = {
        {"discharge", "dsg"},    {"charging", "chg"}, {"charge", "chg"},   {"remaining", "rem"},
        {"capacity", "cap"},     {"available", "av"}, {"avail", "av"},     {"nominal", "nom"},
        {"average", "avg"},      {"current", "cur"},  {"curr", "cur"},     {"voltage", "volt"},
        {"temperature", "temp"}, {"internal", "int"}, {"count", "cnt"},    {"filtered", "flt"},
        {"filt", "flt"},         {"fil", "flt"},      {"standby", "stby"}, {"power", "pwr"},
        {"status", "stat"},      {"empty", "emty"},   {"control", "ctrl"}, {"battery", "batt"},
        {"operation", "op"},     {"relative", "rel"}};
    struct short_name plain = {""}, result = {""};
    for (size_t length = 0; *name && length + 1 < sizeof plain.text; name++)
        if (isalnum((unsigned char)*name) || *name & 0x80)
            plain.text[length++] = (char)tolower((unsigned char)*name);
    char *out = result.text;
    for (const char *at = plain.text; *at;) {
        size_t i = 0;
        while (i < COUNT_OF(words) && strncmp(at, words[i][0], strlen(words[i][0])) != 0)
            i++;
        if (i < COUNT_OF(words)) {
            out = stpcpy(out, words[i][1]);
            at += strlen(words[i][0]);
        } else {
            *out++ = *at++;
        }
    }
    return result;
}

static bool is_listed(const char *name, const char *list)
{
    char word[sizeof(struct short_name) + 2];
    snprintf(word, sizeof word, " %s ", shortened(name).text);
    return strstr(list, word);
}

static bool abbreviates(const char *a, const char *b)
{
    return strcmp(shortened(a).text, shortened(b).text) == 0;
}

static const struct chip_register *find(const struct part *part, const char *name,
                                        bool (*same)(const char *a, const char *b))
{
    for (const struct chip_register *reg = part->registers;
         reg < part->registers + part->register_count; reg++)
        if (same(name, reg->name) || (reg->long_name && same(name, reg->long_name)) ||
            (reg->alias && same(name, reg->alias)))
            return reg;
    return NULL;
}

static const struct chip_register *find_by_other_name(const struct part *part, const char *name)
{
    static const struct {
        const char *names;
        enum register_role role;
        const char *own; /* if it has no role */
    } others[] = {
        {" soc rsoc stateofchg relstateofchg ", ROLE_STATE_OF_CHARGE},
        {" rm remcap applerawcurcap ", ROLE_REMAINING_CAPACITY},
        {" fcc fullchgcap fullcap applerawmaxcap ", ROLE_FULL_CAPACITY},
        {" cur avgcur amperage ", ROLE_CURRENT},
        {" volt ", ROLE_VOLTAGE},
        {" temp ", ROLE_TEMPERATURE},
        {" flags battstat ", ROLE_FLAGS},
        {" ctrlstat cntlstat ", ROLE_STATUS},
        {" truerc truerm trueremcap unfltrm unfltrc unfltremcap remcapunflt ", .own = "UFRM"},
        {" truefcc truefullchgcap unfltfcc unfltfullchgcap ", .own = "UFFCC"},
        {" fltrm fltrc fltremcap ", .own = "FRM"},
        {" fltfcc fltfullchgcap ", .own = "FFCC"},
        {" truesoc stateofchgunflt socunflt ", .own = "UnfilteredSOC"},
        {" unfltsoc truesoc socunflt ", .own = "StateOfChargeUnfiltered"},
        {" qpassed passedq ", .own = "PassedCharge"},
        {" dodeoc ", .own = "DODatEOC"},
    };
    const struct chip_register *reg = NULL;
    for (size_t i = 0; i < COUNT_OF(others) && !reg; i++)
        if (is_listed(name, others[i].names))
            reg = others[i].own ? find(part, others[i].own, names_equal)
                                : part_register_for(part, others[i].role);
    return reg;
}

const struct chip_bit *flag_named(const struct part *part, const char *name,
                                  const struct chip_register **owner)
{
    for (size_t i = 0; i < part->register_count; i++) {
        *owner = &part->registers[i];
        bool is_state = (*owner)->access == ACCESS_READ;
        for (const struct chip_bit *bit = (*owner)->bits; is_state && bit && bit->name; bit++)
            if (names_equal(name, bit->name))
                return bit;
    }
    *owner = NULL;
    return NULL;
}

bool names_a_gauges_current(const char *heading)
{
    return is_listed(heading, " ai avgcur avgcurma ");
}

const struct parameter *update_status_of(const struct part *part)
{
    for (size_t i = 0; i < part->parameter_count; i++)
        if (is_update_status(&part->parameters[i]))
            return &part->parameters[i];
    return NULL;
}

static struct named_register find_belief(const struct part *part, const char *name)
{
    static const struct chip_register status = {
        .name = "UpdateStatus", .long_name = "UpdateStatus", .type = TYPE_H1};
    static const struct chip_register qmax = {.name = BELIEF_QMAX,
                                              .long_name = "Qmax",
                                              .type = TYPE_U2,
                                              .scale = {DIMENSION_CHARGE, 1e-3}};
    static const struct chip_register dod = {.name = BELIEF_DOD,
                                             .long_name = "PresentDOD",
                                             .type = TYPE_U2,
                                             .scale = {DIMENSION_PERCENT, 100.0 / 16384}};
    if (update_status_of(part) && is_listed(name, " updatestat updatestat0 updstat lstat "))
        return (struct named_register){ORIGIN_UPDATE_STATUS, &status};
    if (part->family->beliefs && is_listed(name, " qmax qmax0 qmaxcell0 "))
        return (struct named_register){ORIGIN_QMAX, &qmax};
    if (part->family->beliefs && is_listed(name, " presentdod "))
        return (struct named_register){ORIGIN_DOD, &dod};
    return (struct named_register){0};
}

static struct named_register find_any(const struct part *part, const char *name)
{
    struct named_register found = {.reg = find(part, name, names_equal)};
    found.is_exact = found.reg;
    found.reg = found.reg ? found.reg : find(part, name, abbreviates);
    found.reg = found.reg ? found.reg : find_by_other_name(part, name);
    /* What tools log as Control() is CONTROL_STATUS. */
    const struct chip_register *status = part_register_for(part, ROLE_STATUS);
    if (found.reg && status && found.reg != status && found.reg->address == status->address)
        return (struct named_register){.reg = status};
    if (found.reg)
        return found;
    const char *flag = strchr(name, '.') ? strchr(name, '.') + 1 : name;
    found.bit = flag_named(part, names_equal(flag, "FullyCharged") ? "FC" : flag, &found.reg);
    return found.bit ? found : find_belief(part, name);
}

struct named_register register_named_by(const struct part *part, const char *heading)
{
    struct named_register found = find_any(part, heading);
    if (found.reg)
        return found;
    /* "RemCap (mAh)", "RM/mAh" or "rem_cap_mah". */
    const char *mark = strpbrk(heading, "([");
    bool is_bracketed = mark;
    for (const char *at = heading; !is_bracketed && *at; at++)
        mark = strchr("_/ ", *at) ? at : mark;
    if (!mark || (!is_bracketed && mark[1] != '%' &&
                  !is_listed(mark, " pct percent mah ah ma a mv v mw w mwh wh c k degc min hex ")))
        return found;
    char name[sizeof(struct short_name)];
    snprintf(name, sizeof name, "%.*s", (int)(mark - heading), heading);
    found = find_any(part, name);
    found.is_exact = false;
    mark += strspn(mark, "([_/) ");
    snprintf(found.unit, sizeof found.unit, "%.*s", (int)strcspn(mark, ")]"), mark);
    return found;
}
