/* Chooses the bus's wires: as told, else by clear names, else by their traffic. */
#include <stdlib.h>
#include <sys/stat.h>

#include "models/bus/wire.h"
#include "sim/trace/capture/survey.h"

enum { WIDEST_VECTOR_TRIED = 16, FIT_STEP = VCD_DEEPEST_SCOPE + 1 };

static const char *const option_names[] = {
    [LINE_SCL] = "--scl", [LINE_SDA] = "--sda", [LINE_HDQ] = "--hdq"};

struct search {
    const struct vcd *vcd;
    const struct part *part;
    struct hookup told;
    bool allows[2]; /* by enum bus_kind */
    /* The most promising first. */
    struct probe wires[SURVEY_MOST_WIRES];
    unsigned promises[SURVEY_MOST_WIRES];
    size_t wire_count;
    struct trial trials[SURVEY_MOST_WIRES * SURVEY_MOST_WIRES];
    size_t trial_count;
};

static bool part_has(const struct part *part, enum bus_kind bus)
{
    return !part || (bus == BUS_I2C ? part->i2c != NULL : part->hdq != NULL);
}

static bool take_told(struct search *search, const struct capture_options *options,
                      struct error *error)
{
    const char *const *names = options->wires;
    bool told_i2c = names[LINE_SCL] || names[LINE_SDA], told_hdq = names[LINE_HDQ] != NULL;
    if (told_i2c && told_hdq)
        return fail(error, "--hdq cannot go with --scl or --sda: one bus is read at a time");
    search->allows[BUS_I2C] = !told_hdq && part_has(search->part, BUS_I2C);
    search->allows[BUS_HDQ] = !told_i2c && part_has(search->part, BUS_HDQ);
    for (enum line line = 0; line < LINE_COUNT; line++) {
        if (!names[line])
            continue;
        if (search->part && !search->allows[told_hdq ? BUS_HDQ : BUS_I2C])
            return fail(error, "%s: the %s has no %s port", option_names[line], search->part->name,
                        told_hdq ? "HDQ" : "I2C");
        if (!probe_find(search->vcd, names[line], option_names[line], &search->told.lines[line],
                        error))
            return false;
    }
    return !probes_equal(search->told.lines[LINE_SCL], search->told.lines[LINE_SDA]) ||
           fail(error, "--scl and --sda name the same wire");
}

/* Of equal names the outermost wins: that is the net, and the others are ports. */
static unsigned score_wire(const struct search *search, struct probe wire, enum line line)
{
    if (probes_equal(wire, search->told.lines[line]))
        return (FIT_EXACT + 1) * FIT_STEP;
    enum name_fit fit = probe_fit(wire, line);
    return fit ? fit * FIT_STEP + VCD_DEEPEST_SCOPE - wire.variable->depth : 0;
}

/* Keeps the list sorted, and each signal in it once, under its best name. */
static void offer_wire(struct search *search, struct probe wire)
{
    unsigned promise = wire.variable->width == 1;
    for (enum line line = 0; line < LINE_COUNT; line++) {
        unsigned score = score_wire(search, wire, line);
        promise = score > promise ? score : promise;
    }
    size_t at = 0;
    while (at < search->wire_count && !probes_equal(search->wires[at], wire))
        at++;
    if (at == SURVEY_MOST_WIRES)
        at--;
    if (at == search->wire_count)
        search->wire_count++;
    else if (search->promises[at] >= promise)
        return;
    for (; at > 0 && search->promises[at - 1] < promise; at--) {
        search->wires[at] = search->wires[at - 1];
        search->promises[at] = search->promises[at - 1];
    }
    search->wires[at] = wire;
    search->promises[at] = promise;
}

static void gather_wires(struct search *search)
{
    for (enum line line = 0; line < LINE_COUNT; line++)
        if (search->told.lines[line].variable)
            offer_wire(search, search->told.lines[line]);
    for (const struct vcd_variable *variable = search->vcd->variables; variable;
         variable = variable->next)
        for (unsigned bit = 0; variable->width <= WIDEST_VECTOR_TRIED && bit < variable->width;
             bit++)
            offer_wire(search, (struct probe){variable, bit});
}

static void add_trial(struct search *search, struct hookup hookup, unsigned wires)
{
    for (enum line line = 0; line < LINE_COUNT; line++)
        if (search->told.lines[line].variable &&
            !probes_equal(search->told.lines[line], hookup.lines[line]))
            return;
    search->trials[search->trial_count++] = (struct trial){.hookup = hookup, .wires = wires};
}

/* The bus that the part lacks is tried too, so that an error can say that the file holds it. */
static void plan_trials(struct search *search)
{
    const struct probe *wires = search->wires;
    for (size_t a = 0; a < search->wire_count; a++) {
        add_trial(search, (struct hookup){{[LINE_HDQ] = wires[a]}}, 1U << a);
        for (size_t b = 0; b < search->wire_count; b++)
            if (a != b)
                add_trial(search, (struct hookup){{[LINE_SCL] = wires[a], [LINE_SDA] = wires[b]}},
                          1U << a | 1U << b);
    }
}

struct demand {
    bool buses[2];
    enum name_fit least_fit; /* of each wire */
    bool traffic;
};

struct choice {
    const struct trial *best, *rival;
};

static bool score_trial(const struct search *search, const struct trial *trial,
                        const struct demand *demand, unsigned *total)
{
    enum bus_kind bus = hookup_bus(&trial->hookup);
    if (!demand->buses[bus] || (demand->traffic && !trial_behaves(trial)))
        return false;
    *total = bus == BUS_I2C && !demand->traffic; /* two names say more than one */
    for (enum line line = 0; line < LINE_COUNT; line++) {
        if (!wires_exist(bus, line))
            continue;
        unsigned score = score_wire(search, trial->hookup.lines[line], line);
        if (score < demand->least_fit * FIT_STEP)
            return false;
        *total += bus == BUS_HDQ ? 2 * score : score;
    }
    return true;
}

static struct choice choose(const struct search *search, struct demand demand)
{
    struct choice choice = {0};
    unsigned best = 0, score = 0;
    for (size_t i = 0; i < search->trial_count; i++) {
        const struct trial *trial = &search->trials[i];
        if (!score_trial(search, trial, &demand, &score))
            continue;
        if (!choice.best || score > best) {
            best = score;
            choice = (struct choice){.best = trial};
        } else if (score == best && !(demand.traffic && trial->digest == choice.best->digest)) {
            choice.rival = trial;
        }
    }
    return choice;
}

static struct choice choose_allowed(const struct search *search, enum name_fit least_fit,
                                    bool traffic)
{
    return choose(
        search,
        (struct demand){{search->allows[BUS_I2C], search->allows[BUS_HDQ]}, least_fit, traffic});
}

/* NULL unless one bus alone has clear names. */
static const struct trial *clearly_named(const struct search *search)
{
    struct choice i2c = choose(
        search, (struct demand){.buses[BUS_I2C] = search->allows[BUS_I2C], .least_fit = FIT_WORD});
    struct choice hdq = choose(
        search, (struct demand){.buses[BUS_HDQ] = search->allows[BUS_HDQ], .least_fit = FIT_WORD});
    if ((i2c.best && hdq.best) || i2c.rival || hdq.rival)
        return NULL;
    return i2c.best ? i2c.best : hdq.best;
}

/* NULL unless the file's bus is one that the part lacks. */
static const struct trial *foreign_bus(const struct search *search)
{
    struct demand demand = {
        .buses = {!part_has(search->part, BUS_I2C), !part_has(search->part, BUS_HDQ)},
        .traffic = true};
    const struct trial *trial = choose(search, demand).best;
    demand.traffic = false;
    demand.least_fit = FIT_WORD;
    return trial ? trial : choose(search, demand).best;
}

static bool fail_choice(const struct search *search, struct choice choice,
                        const struct trial *foreign, struct error *error)
{
    char text[sizeof error->text];
    struct buffer message = BUFFER_OVER(text);
    if (foreign && search->part) {
        buffer_add(&message, "the %s has no %s port, but that is the bus here (",
                   search->part->name, hookup_bus(&foreign->hookup) == BUS_HDQ ? "HDQ" : "I2C");
        hookup_add_names(&message, &foreign->hookup);
        buffer_add(&message, "); check --chip, or");
    } else if (choice.rival) {
        buffer_add(&message, "the bus could be (");
        hookup_add_names(&message, &choice.best->hookup);
        buffer_add(&message, ") or (");
        hookup_add_names(&message, &choice.rival->hookup);
        buffer_add(&message, ");");
    } else {
        buffer_add(&message, "cannot tell which wires are the bus;");
    }
    bool i2c = search->allows[BUS_I2C], hdq = search->allows[BUS_HDQ];
    buffer_add(&message, " choose with %s%s%s; ", i2c ? "--scl NAME --sda NAME" : "",
               i2c && hdq ? " or " : "", hdq ? "--hdq NAME" : "");
    probes_add_list(&message, search->vcd);
    return fail_at(error, (struct location){.file = search->vcd->path}, "%s", text);
}

static bool can_be_read_twice(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static const struct trial *find_bus(struct search *search, int64_t noise_ns, bool *by_traffic,
                                    struct error *error)
{
    gather_wires(search);
    plan_trials(search);
    const struct trial *named = clearly_named(search);
    if (named)
        return named;
    if (can_be_read_twice(search->vcd->path) &&
        !survey_run(search->vcd, search->wires, search->wire_count, search->trials,
                    search->trial_count, noise_ns, error))
        return NULL;
    struct choice choice = choose_allowed(search, FIT_NONE, true);
    *by_traffic = choice.best != NULL;
    const struct trial *foreign = choice.best ? NULL : foreign_bus(search);
    if (!choice.best && !foreign)
        choice = choose_allowed(search, search->trial_count == 1 ? FIT_NONE : FIT_GENERIC, false);
    if (choice.best && !choice.rival)
        return choice.best;
    fail_choice(search, choice, foreign, error);
    return NULL;
}

bool hookup_choose(const struct vcd *vcd, const struct capture_options *options,
                   struct hookup *hookup, bool *by_traffic, struct error *error)
{
    struct search *search = calloc(1, sizeof *search);
    if (!search)
        return fail(error, "%s: out of memory", vcd->path);
    search->vcd = vcd;
    search->part = options->part;
    const struct trial *trial = take_told(search, options, error)
                                    ? find_bus(search, options->noise_ns, by_traffic, error)
                                    : NULL;
    if (trial)
        *hookup = trial->hookup;
    free(search);
    return trial != NULL;
}
