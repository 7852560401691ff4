/* Captures that list all their channels' levels at once, read as if they were VCD files. */
#pragma once

#include "sim/trace/capture/vcd.h"

/* Each reads the header and sets vcd->sampled, unless the file is not of its kind. False on error.
 */
bool sigrok_open(struct vcd *vcd, struct error *error);
bool logic_csv_open(struct vcd *vcd, struct error *error);

/* Declares the channel whose level is that bit. */
bool sampled_add_channel(struct vcd *vcd, const char *name, unsigned bit, struct error *error);
enum vcd_result sampled_next(struct vcd *vcd, struct vcd_change *change, struct error *error);
