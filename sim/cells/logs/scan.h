/* A pass over a whole file that checks every row and sums it up. */
#pragma once

#include "sim/cells/logs/sign.h"

struct log_scan {
    uint64_t rows;
    struct log_reading first, last; /* with their holes filled */
    double lowest_v, highest_v, hottest_size_c;
    double run_as, longest_run_as;       /* charge moved since the current last changed direction */
    double charge_as, charge_by_mode_as; /* as signed in the log, and by its mode column */
    int64_t longest_gap_ns, loaded_gap_ns;
    unsigned loaded_gap_line;
    struct log_omission incomplete, non_data, failed;
    bool ran_backwards, ambiguous_order, date_changed;
    struct log_sign_evidence evidence;
};

/* Settles the order of dates, and what to do about a time that restarts, by further passes. */
bool log_scan_file(struct log_layout *layout, const struct log_options *options,
                   struct log_scan *scan, struct error *error);
