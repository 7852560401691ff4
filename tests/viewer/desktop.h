/* An X server of the test's own, with the viewer on it and xdotool as the user. */
#pragma once

#include <arpa/inet.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/check.h"
#include "tests/support/files.h"

enum { PATIENCE_MS = 30000, POLL_MS = 10 };

struct process {
    pid_t id;
    int output;
};

static struct process server, viewer;
static const char *window_id;

static struct process spawn(const char *command)
{
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    const char *script = text_of("cd '%s' && exec %s", scratch_path(""), command);
    pid_t id = fork();
    if (id == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(ends[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", script, (char *)NULL);
        _exit(127);
    }
    assert_true(id > 0);
    close(ends[1]);
    return (struct process){id, ends[0]};
}

/* NULL at the end of its output. */
static const char *next_line(struct process process)
{
    char line[8192];
    for (size_t length = 0; length < sizeof line; length++) {
        assert_int_equal(poll(&(struct pollfd){process.output, POLLIN, 0}, 1, PATIENCE_MS), 1);
        if (read(process.output, &line[length], 1) != 1)
            break;
        if (line[length] == '\n')
            return text_of("%.*s", (int)length, line);
    }
    return NULL;
}

/* Its exit status. With a signal of 0 it must end by itself. */
static int finish(struct process *process, int signal_number)
{
    int status = -1;
    if (process->id) {
        kill(process->id, signal_number);
        while (next_line(*process))
            continue;
        waitpid(process->id, &status, 0);
        close(process->output);
    }
    process->id = 0;
    return status;
}

static void start_server(void)
{
    if (shell("command -v Xvfb && command -v xdotool").status != 0)
        skip();
    server = spawn("Xvfb -displayfd 1 -screen 0 1400x900x24 -dpi 96 -fbdir . -nocursor -noreset "
                   "-nolisten tcp 2>/dev/null");
    const char *number = next_line(server);
    assert_non_null(number);
    setenv("DISPLAY", text_of(":%s", number), 1);
}

#define user(...) assert_int_equal(shell("timeout 30 xdotool %s", text_of(__VA_ARGS__)).status, 0)

/* The window lies at the screen's origin, and the pointer in its top left corner. */
static void start_viewer(const char *words)
{
    if (!server.id)
        start_server();
    user("mousemove 1 1");
    viewer = spawn(text_of("'" BINARY_DIR "/bqsim' %s", words));
    const char *found = "";
    for (int waited_ms = 0; !*found; waited_ms += POLL_MS) {
        assert_true(waited_ms < PATIENCE_MS / 10);
        usleep(POLL_MS * 1000);
        found = shell("xdotool search --onlyvisible --name ' - bqsim$'").out;
    }
    window_id = text_of("%.*s", (int)strcspn(found, "\n"), found);
    user("windowmove %s 0 0 windowfocus %s", window_id, window_id);
}

/* Xvfb keeps its screen in a file of xwd's format. */
static bool screen_equals(const uint32_t *pixels, int width, int height, int pitch)
{
    enum { HEADER_SIZE, BYTES_PER_LINE = 12, COLOUR_COUNT_FIELD = 19, FIELDS, COLOUR_SIZE = 12 };
    uint32_t header[FIELDS], row[1400];
    FILE *file = fopen(scratch_path("Xvfb_screen0"), "rb");
    assert_non_null(file);
    assert_int_equal(fread(header, sizeof header, 1, file), 1);
    long start = ntohl(header[HEADER_SIZE]) + ntohl(header[COLOUR_COUNT_FIELD]) * COLOUR_SIZE;
    bool equal = true;
    for (long y = 0; equal && y < height; y++) {
        equal = fseek(file, start + y * ntohl(header[BYTES_PER_LINE]), SEEK_SET) == 0 &&
                fread(row, sizeof row, 1, file) == 1;
        for (int x = 0; equal && x < width; x++)
            equal = ((row[x] ^ pixels[y * pitch / 4 + x]) & 0xFFFFFF) == 0;
    }
    fclose(file);
    return equal;
}
