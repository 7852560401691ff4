/* A scenario file, read and checked in full: running it can meet no input error. */
#pragma once

#include "sim/base/support/arena.h"
#include "sim/bench/builtin_host/poll_plan.h"
#include "sim/bench/wiring/setup.h"
#include "sim/scenario/reader/step.h"

enum { MAX_HOST_WIRES = 32 };

/* From one of the host's pins to the gauge. */
struct host_wire {
    const char *name; /* the host's: "7", "PB6" */
    bool is_line;
    unsigned index; /* an enum line, or into part->pins */
};

struct host_plan {
    const char *plugin; /* its path; NULL if there is none */
    struct location where;
    const char **args;
    struct location *arg_places; /* NULL if `where` serves for all */
    size_t arg_count;
    bool is_avr; /* the plugin is the one that runs AVR firmware */
    struct host_wire wires[MAX_HOST_WIRES];
    size_t wire_count;
    int64_t start_ns; /* from the start of the run */
    bool starts_when_ready;
};

struct recorded_signal {
    const char *name; /* as the scenario spelled it */
    const struct chip_register *reg;
    const struct chip_bit *bit;     /* NULL: the whole register */
    const struct parameter *holder; /* of that bit, in place of `reg`; see find_moved_bit */
};

struct record_plan {
    int64_t every_ns;
    struct location where;           /* of `every` */
    struct recorded_signal *signals; /* by default, the registers that have a role */
    size_t count;
    bool bus;
};

struct restore_plan {
    const struct snapshot *snapshot; /* NULL: the bench is built anew */
    const char *path;
    bool keeps_host_lines; /* those that a host had pulled low */
    /* An earlier scenario has yet to save the state, and `snapshot` is only that one's bench. */
    bool is_awaited;
    size_t saver; /* its index among the options' `earlier` */
};

struct named_file {
    const char *path;
    const struct named_file *next;
};

struct scenario {
    struct arena memory;
    struct reader *reader; /* as it stood at the end of the file, for more_steps.h */
    const char *file;
    const struct named_file *inputs; /* the paths of the other files that it may read */
    const char *name;
    struct restore_plan restore; /* with it, `bench` describes the restored one */
    int64_t start_ns;
    int64_t duration_ns; /* from the start; NEVER_NS if not given */
    const char *cell_name;
    double rated_ah; /* what 1C means */
    struct bench_setup bench;
    bool gives_gap;                  /* `bus.gap` is set */
    const struct log_source *replay; /* NULL unless cell.replay */
    struct poll_plan poll;
    struct host_plan host;
    struct record_plan record;
    struct step_list steps;
    struct phrase_list phrases; /* that steps look for in the host's output */
    const char **saved_names;   /* by slot */
    size_t saved_count;
    const char **notes; /* for standard error: what was taken for granted, a line each */
    size_t note_count;
};

struct scenario_options {
    const char *const *overrides; /* KEY=VALUE */
    size_t override_count;
    bool has_seed;
    uint64_t seed;
    bool caller_is_host;     /* refuses a plugin */
    const char *saved_state; /* not NULL: the path to take for that of `restore`, as it is */
    /* Those that will run before it, and may save what it restores. Entries may be NULL. */
    struct scenario *const *earlier;
    size_t earlier_count;
};

/* NULL with the error set. `options` may be NULL. `file` names the text and anchors its paths. */
struct scenario *scenario_read(const char *file, const struct scenario_options *options,
                               struct error *error);
struct scenario *scenario_parse(const char *text, const char *file,
                                const struct scenario_options *options, struct error *error);
void scenario_free(struct scenario *scenario);

static inline int64_t scenario_end_ns(const struct scenario *scenario)
{
    return scenario->duration_ns == NEVER_NS ? NEVER_NS
                                             : scenario->start_ns + scenario->duration_ns;
}
