/* A VCD file, a sigrok session or a logic analyser's CSV, as the edges of one bus. */
#pragma once

#include "models/chips/part.h"
#include "sim/base/support/error.h"

/* Below the shortest legal pulses: 600 ns on I2C at 400 kHz, and 500 ns on HDQ. */
enum { CAPTURE_NOISE_NS = 250 };

/* NULL or a negative number: worked out from the file. */
struct capture_options {
    const struct part *part;
    const char *wires[LINE_COUNT]; /* --scl, --sda, --hdq */
    int64_t noise_ns;              /* --noise: pulses this short are dropped */
    int64_t resolution_ns;         /* --resolution; 0 too is worked out */
    double sense_ohm;              /* --sense; 0 too is the part's usual one */
};

struct capture_info {
    enum bus_kind bus;
    int64_t resolution_ns;
    int64_t start_ns;        /* the first time in the file */
    unsigned first_levels;   /* bit n: line n starts high */
    const char *description; /* the wires and the filter that were taken */
    /* Known once the end has been reached. */
    uint64_t dropped_pulses;
    bool cut_off; /* the file stops within a value, a time or a comment */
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

/* The sense resistor to decode with. */
double capture_sense_ohm(const struct capture_options *options);

/* Writes a capture as a trace without channels, with the rules that it breaks as marks. */
bool capture_to_trace(const char *path, const struct capture_options *options,
                      const char *trace_path, struct error *error);
