#include "sim/run/session/log_player.h"

bool log_player_profile(struct log_player *player, const struct log_source *log, double scale,
                        int64_t now_ns, struct error *error)
{
    *player = (struct log_player){.reader = log_open(log, error),
                                  .log = log,
                                  .scale = scale,
                                  .origin_ns = now_ns,
                                  .wake_ns = now_ns};
    return player->reader != NULL;
}

bool log_player_replay(struct log_player *player, const struct log_source *log, struct bench *bench,
                       struct error *error)
{
    if (!log_player_profile(player, log, 1, bench->now_ns, error))
        return false;
    player->replaces_cell = true;
    /* The first row covers no interval, but gives the voltage that the chip wakes up to. */
    bench_replay(bench, NEVER_NS, 0, log->first.voltage_v, log->first.temp_c);
    return true;
}

bool log_player_resume(struct log_player *player, const struct log_source *log, int64_t wake_ns,
                       struct error *error)
{
    if (!log_player_profile(player, log, 1, 0, error))
        return false;
    player->replaces_cell = true;
    struct log_row row;
    while (player->wake_ns < wake_ns) {
        enum log_result result = log_next(player->reader, &row, error);
        if (result != LOG_ROW) {
            log_player_stop(player);
            return result == LOG_END;
        }
        player->wake_ns = row.time_ns;
    }
    return true;
}

static void apply(const struct log_player *player, struct bench *bench, const struct log_row *row)
{
    if (player->replaces_cell) {
        bench_replay(bench, player->wake_ns, row->current_a, row->voltage_v, row->temp_c);
        return;
    }
    struct load load = {.kind = LOAD_CURRENT, .current_a = row->current_a * player->scale};
    if (player->log->power_drives)
        load = (struct load){.kind = LOAD_POWER, .power_w = row->power_w * player->scale};
    if (load.kind != bench->load.kind || load.current_a != bench->load.current_a ||
        load.power_w != bench->load.power_w)
        bench_set_load(bench, &load);
}

enum progress log_player_continue(struct log_player *player, struct bench *bench,
                                  struct error *error)
{
    struct log_row row;
    while (player->wake_ns <= bench->now_ns) {
        enum log_result result = log_next(player->reader, &row, error);
        if (result != LOG_ROW) {
            log_player_stop(player);
            if (player->replaces_cell)
                bench_replay(bench, NEVER_NS, 0, player->log->last.voltage_v,
                             player->log->last.temp_c);
            return result == LOG_END ? PROGRESS_DONE : PROGRESS_FAILED;
        }
        player->wake_ns = player->origin_ns + row.time_ns;
        if (player->wake_ns > bench->now_ns)
            apply(player, bench, &row);
    }
    return PROGRESS_BUSY;
}

void log_player_stop(struct log_player *player)
{
    log_close(player->reader);
    player->reader = NULL;
    player->wake_ns = NEVER_NS;
}
