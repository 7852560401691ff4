/* A logic analyser's or an HDL simulator's VCD file, as the edges of one bus. */
#pragma once

#include "models/chips/part.h"
#include "sim/support/error.h"

/* NULL or a negative number: worked out from the file. */
struct capture_options {
    const struct part *part;
    const char *wires[LINE_COUNT]; /* --scl, --sda, --hdq */
    int64_t noise_ns;              /* --noise: pulses this short are dropped */
};

struct capture_info {
    enum bus_kind bus;
    int64_t resolution_ns;
    unsigned first_levels;   /* bit n: line n starts high */
    const char *description; /* the wires and the filter that were taken */
};

struct capture_edge {
    int64_t time_ns;
    enum line line;
    bool high;
};

struct capture;

enum capture_result { CAPTURE_EDGE, CAPTURE_END, CAPTURE_ERROR };

/* Streams in flat memory. NULL with the error set. */
struct capture *capture_open(const char *path, const struct capture_options *options,
                             struct error *error);
const struct capture_info *capture_info(const struct capture *capture);
/* At the end, only the edge's time is set: the file's last. */
enum capture_result capture_next(struct capture *capture, struct capture_edge *edge,
                                 struct error *error);
void capture_close(struct capture *capture);

/* Writes a capture as a trace without channels, with the rules that it breaks as marks. */
bool capture_to_trace(const char *path, const struct capture_options *options,
                      const char *trace_path, struct error *error);
