#include "sim/cli/commands/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "sim/base/support/wall_clock.h"
#include "sim/base/units/units.h"
#include "sim/bench/wiring/observe.h"

#define QUIET_START_NS (500 * NS_PER_MS)
#define REFRESH_NS (200 * NS_PER_MS)
#define LOG_PERIOD_NS (2 * NS_PER_S)
#define ERASE_LINE "\r\033[K"

static void on_mark(void *context, const struct mark *mark)
{
    struct progress *progress = context;
    if (mark->kind == MARK_STEP)
        progress->line = mark->line;
}

void progress_start(struct progress *progress, struct session *session)
{
    *progress = (struct progress){.next_wall_ns = wall_clock_ns() + QUIET_START_NS};
    if (!isatty(STDERR_FILENO))
        return;
    progress->session = session;
    session_listen(session, &(struct listener){.context = progress, .on_mark = on_mark});
}

void progress_update(struct progress *progress)
{
    if (!progress->session || wall_clock_ns() < progress->next_wall_ns)
        return;
    progress->next_wall_ns = wall_clock_ns() + REFRESH_NS;
    progress->shown = true;

    const struct bench *bench = session_bench(progress->session);
    int64_t run_ns = bench_now_ns(bench) - session_scenario(progress->session)->start_ns;
    int64_t duration_ns = session_scenario(progress->session)->duration_ns;
    char text[80];
    struct buffer line = BUFFER_OVER(text);
    buffer_add(&line, "%s simulated", units_duration_text(run_ns).text);
    if (duration_ns != NEVER_NS && duration_ns > 0)
        buffer_add(&line, " (%.0f %%)", 100 * ns_to_s(run_ns) / ns_to_s(duration_ns));
    if (progress->line)
        buffer_add(&line, ", line %u", progress->line);
    fprintf(stderr, ERASE_LINE "%s, %.3f V ", text, bench_voltage_v(bench));
}

void progress_erase(struct progress *progress)
{
    if (progress->shown)
        fputs(ERASE_LINE, stderr);
    progress->shown = false;
}

struct count_progress count_progress_start(const char *noun)
{
    int64_t now_ns = wall_clock_ns();
    bool on_terminal = isatty(STDERR_FILENO);
    return (struct count_progress){
        noun, now_ns, now_ns + (on_terminal ? QUIET_START_NS : LOG_PERIOD_NS), on_terminal};
}

void count_progress_update(struct count_progress *progress, size_t done_count, size_t count)
{
    int64_t now_ns = wall_clock_ns(), spent_ns = now_ns - progress->start_wall_ns;
    if (now_ns < progress->next_wall_ns)
        return;
    /* Ever rarer lines keep the log of a long job short. */
    progress->next_wall_ns =
        now_ns + (progress->on_terminal ? REFRESH_NS : LOG_PERIOD_NS + spent_ns / 4);
    progress->shown = progress->on_terminal;
    char text[120];
    struct buffer line = BUFFER_OVER(text);
    buffer_add(&line, "%zu of %zu %s", done_count, count, progress->noun);
    if (done_count) {
        double left_s = ns_to_s(spent_ns) * (double)(count - done_count) / (double)done_count;
        int64_t left_ns = (int64_t)ceil(fmin(left_s, ns_to_s(LONGEST_RUN_NS))) * NS_PER_S;
        buffer_add(&line, ", about %s left", units_duration_text(left_ns).text);
    }
    fprintf(stderr, progress->on_terminal ? ERASE_LINE "%s " : "%s\n", text);
}

void count_progress_erase(struct count_progress *progress)
{
    if (progress->shown)
        fputs(ERASE_LINE, stderr);
    progress->shown = false;
}
