#include "sim/cosim/serve/stepper.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sim/bench/wiring/bench.h"
#include "sim/scenario/reader/more_steps.h"

static void answer(struct session *session, const char *verdict, const char *reason)
{
    struct error line;
    fail(&line, "%s %.6f%s%s", verdict, ns_to_s(session_bench(session)->now_ns), *reason ? " " : "",
         reason);
    puts(line.text);
    fflush(stdout);
}

static const char *failure_since(const struct outcome *outcome, size_t listed)
{
    for (size_t i = listed; i < outcome->listed; i++)
        if (!outcome->expectations[i].passed)
            return outcome->expectations[i].detail;
    return "";
}

static bool play_line(struct stepper *stepper, struct session *session, const char *line)
{
    const struct outcome *outcome = session_outcome(session);
    uint64_t failed_count = outcome->failed_count;
    size_t listed = outcome->listed;
    struct step_list steps = {0};
    struct error error;
    bool blank = line[strspn(line, " \t\r")] == '\0';
    if (!blank && (!scenario_parse_steps(stepper->scenario, NULL, line, &steps, &error) ||
                   !session_follow_scenario(session, &error))) {
        session_stop(session, error.text);
        answer(session, "over", error.text);
        return false;
    }
    if (!blank && !session_play_beside(session, &steps)) {
        answer(session, "over", outcome->stopped ? outcome->stop.text : "");
        return false;
    }
    answer(session, outcome->failed_count == failed_count ? "ok" : "failed",
           failure_since(outcome, listed));
    return true;
}

bool stepper_continue(struct stepper *stepper, struct session *session)
{
    char *line = stepper->pending, *end;
    ssize_t count =
        read(STDIN_FILENO, line + stepper->length, STEPPER_LONGEST_LINE - stepper->length);
    if (count < 0)
        return errno == EINTR || errno == EAGAIN;
    stepper->length += (size_t)count;
    if (count == 0 && stepper->length > 0)
        line[stepper->length++] = '\n';
    while ((end = memchr(line, '\n', stepper->length))) {
        *end = '\0';
        if (!play_line(stepper, session, line))
            return false;
        stepper->length -= (size_t)(end + 1 - line);
        line = end + 1;
    }
    memmove(stepper->pending, line, stepper->length);
    if (stepper->length < STEPPER_LONGEST_LINE)
        return count > 0;
    struct error error;
    fail(&error, "a line of standard input has %d bytes or more", STEPPER_LONGEST_LINE);
    session_stop(session, error.text);
    answer(session, "over", error.text);
    return false;
}
