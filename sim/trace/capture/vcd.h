/* The syntax of a value change dump (IEEE 1364), read in one pass. Private to sim/trace/capture. */
#pragma once

#include <stdint.h>

#include "sim/base/support/arena.h"
#include "sim/base/text/text.h"
#include "sim/base/text/zip.h"

enum {
    VCD_FS_PER_NS = 1000000,
    VCD_MOST_VARIABLES = 1000000,
    VCD_LONGEST_NAME = 1023, /* with its scopes */
    VCD_DEEPEST_SCOPE = 128,
    VCD_VALUE_BITS = 64 /* of a wider vector, only the rightmost are kept */
};

struct vcd_variable {
    const char *path; /* "tb.dut.scl", without a vector's range */
    const char *name; /* the end of the path */
    const char *id;
    const struct vcd_variable *signal; /* the first variable with this identifier */
    struct vcd_variable *next;
    unsigned depth;
    unsigned width;   /* 0 for a real, a string or an event */
    long right_index; /* of a vector: 0 for [7:0], 7 for [0:7] */
    bool ascending;
};

/* A bit that is in neither mask is unknown. */
struct vcd_change {
    const struct vcd_variable *signal;
    uint64_t high, low;
};

enum vcd_result { VCD_CHANGE, VCD_END, VCD_ERROR };

struct vcd;

/* For a file of another kind: see sampled.h. */
struct vcd_sampled {
    enum vcd_result (*next)(struct vcd *vcd, struct error *error); /* sets the time and `levels` */
    void *state;
    const struct vcd_variable *channels[VCD_VALUE_BITS];
    uint64_t used, levels, changed; /* bit n: channel n */
};

struct vcd {
    const char *path;
    struct vcd_variable *variables;
    size_t variable_count;
    int64_t tick_fs;
    int64_t sample_ns; /* 0 unless the header gives a sample rate */
    int64_t time_ns;
    int64_t shift_ns; /* added to every time, if the first is negative */
    bool cut_off;     /* the file ended within a value, a time or a comment */

    struct arena memory;
    struct text_reader *reader;
    struct text_line line;
    char *rest; /* of the line */
    bool failed, drained, has_time;
    int64_t ticks;
    const struct vcd_variable **by_id;
    size_t id_mask;
    struct vcd_sampled sampled;
    struct zip *archive;
};

/* Reads the header. The path must outlive the reader, which needs closing even after a failure. */
bool vcd_open(struct vcd *vcd, const char *path, struct error *error);
/* The change happens at vcd->time_ns. Reals and strings are passed over. */
enum vcd_result vcd_next(struct vcd *vcd, struct vcd_change *change, struct error *error);
void vcd_close(struct vcd *vcd);

/* For the header's reader. A word lasts until the next call; NULL at the end, or once `failed`. */
const char *vcd_word(struct vcd *vcd, struct error *error);
struct location vcd_where(const struct vcd *vcd);
const struct vcd_variable **vcd_slot(const struct vcd *vcd, const char *id);
