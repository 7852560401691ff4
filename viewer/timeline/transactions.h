/* Decodes a part of a trace's bus traffic, as timeline.h describes. */
#pragma once

#include "viewer/timeline/edges.h"

/* `setup` says what to annotate, and to whom. */
bool transactions_decode(struct edge_index *edges, struct decoder_setup setup,
                         struct window_ns window);
bool transactions_next(struct edge_index *edges, struct decoder_setup setup, int64_t time_ns,
                       int direction, enum reach reach, struct window_ns *transaction);
