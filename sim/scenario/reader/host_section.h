/* The keys under `host` that bring in host code. Each function fills a struct host_plan. */
#pragma once

#include "sim/scenario/reader/reader.h"

#define AVR_CLOCK QUANTITY(FREQUENCY, 1e3, 64e6)

bool host_section_read_plugin(struct reader *reader, const struct node *node, void *field);
bool host_section_read_args(struct reader *reader, const struct node *node, void *field);
bool host_section_read_pins(struct reader *reader, const struct node *node, void *field);
bool host_section_read_avr(struct reader *reader, const struct node *node, void *field);
bool host_section_read_mcu(struct reader *reader, const struct node *node, void *field);
bool host_section_read_clock(struct reader *reader, const struct node *node, void *field);
