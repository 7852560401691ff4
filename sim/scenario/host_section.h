/* The keys under `host` that bring in host code. Each function fills a struct host_plan. */
#pragma once

#include "sim/scenario/reader.h"

bool host_section_read_plugin(struct reader *reader, const struct node *node, void *field);
bool host_section_read_args(struct reader *reader, const struct node *node, void *field);
bool host_section_read_pins(struct reader *reader, const struct node *node, void *field);
