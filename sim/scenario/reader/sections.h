/* The top-level sections that describe the bench. Each function is that of a row in a key table. */
#pragma once

#include "sim/scenario/reader/reader.h"

extern const struct key_table cell_keys, swap_keys, chemistry_keys;
extern const struct key_table chip_keys, board_keys, bus_keys, device_keys;

/* Each of these fills a struct bench_setup. */
bool section_read_cell(struct reader *reader, const struct node *node, void *field);
bool section_read_chip(struct reader *reader, const struct node *node, void *field);

/* Comes before any section: if there is a `restore`, they all start from the saved bench. */
bool section_load_saved_state(struct reader *reader, const struct node *root,
                              const struct scenario_options *options);
/* Comes after `cell`, `chip` and `board`, and puts the saved bench back in their place. */
bool section_read_restore(struct reader *reader, const struct node *node, void *scenario);

/* A struct pack_setup, which later steps then take for the cell in place. */
bool section_read_swap(struct reader *reader, const struct node *node, struct pack_setup *pack,
                       double *rid_ohm);
/* A struct chemistry. */
bool section_read_chemistry(struct reader *reader, const struct node *node, void *field);
/* A struct bus_config that holds the part's defaults. */
bool section_read_bus(struct reader *reader, const struct node *node, void *field);

/* Makes the list that `devices` adds to. It starts with those of a saved state. */
bool section_start_devices(struct reader *reader);
bool section_read_devices(struct reader *reader, const struct node *node, void *unused);

/* The stored values in the .gg.csv or .gg file that the node names. What it leaves out is noted. */
bool section_read_gg_file(struct reader *reader, const struct node *node, struct setting **settings,
                          size_t *count);
/* For `chip.config` and `configure`: stored values by name, such a file, or a list of either. */
bool section_read_settings(struct reader *reader, const struct node *node,
                           const struct setting **settings, size_t *count);
