#include "sim/cosim/exec/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { PIPE_BYTES = 64 << 10 };

bool relay_open(struct relay *relay, struct session *session, struct error *error)
{
    int ends[2] = {-1, -1};
    if (session_scenario(session)->phrases.count &&
        (pipe2(ends, O_CLOEXEC) != 0 || fcntl(ends[0], F_SETFL, O_NONBLOCK) != 0))
        return fail(error, "cannot make a pipe for the program's output: %s", strerror(errno));
    *relay = (struct relay){{session}, ends[0], ends[1]};
    return true;
}

void relay_pass_on(struct relay *relay)
{
    char text[PIPE_BYTES];
    ssize_t length = relay->from_program < 0 ? 0 : read(relay->from_program, text, sizeof text);
    if (length <= 0)
        return;
    fwrite(text, 1, (size_t)length, stdout);
    fflush(stdout);
    if (!session_is_over(relay->console.session))
        console_print(&relay->console, text, (size_t)length);
}

void relay_close(struct relay *relay)
{
    if (relay->from_program < 0)
        return;
    relay_pass_on(relay);
    close(relay->from_program);
    close(relay->for_program);
}
