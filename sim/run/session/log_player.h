/* Plays a log in time: as the load of a `profile` step, or in place of the cell. */
#pragma once

#include "sim/bench/builtin_host/progress.h"
#include "sim/bench/wiring/bench.h"
#include "sim/cells/logs/log.h"

/* A zeroed struct is stopped. */
struct log_player {
    struct log_reader *reader;
    const struct log_source *log;
    bool replaces_cell;
    double scale;
    int64_t origin_ns;
    int64_t wake_ns; /* the end of the row in force; NEVER_NS once stopped */
};

bool log_player_profile(struct log_player *player, const struct log_source *log, double scale,
                        int64_t now_ns, struct error *error);
bool log_player_replay(struct log_player *player, const struct log_source *log, struct bench *bench,
                       struct error *error);
/* Takes a replay up again, for a restored bench whose row ends at wake_ns. */
bool log_player_resume(struct log_player *player, const struct log_source *log, int64_t wake_ns,
                       struct error *error);
/* When the log ends no current flows, and a replayed voltage stays as it was last. */
enum progress log_player_continue(struct log_player *player, struct bench *bench,
                                  struct error *error);
void log_player_stop(struct log_player *player);
