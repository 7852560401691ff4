#include "sim/base/support/standard_streams.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "sim/base/support/print.h"

void standard_streams_begin(void)
{
    /* A limit on file size then gives an error, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    /* Else an output file would take a closed stream's number, and get what is printed. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
}

bool standard_streams_end(void)
{
    struct error error;
    if (print_flush(stdout, "standard output", &error))
        return true;
    fprintf(stderr, "bqsim: %s\n", error.text);
    return false;
}
