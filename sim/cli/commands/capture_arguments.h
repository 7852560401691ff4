/* What the commands that read a VCD capture have in common. */
#pragma once

#include "sim/cli/commands/command.h"
#include "sim/trace/capture/capture.h"

/* Rows for a command's list of options. */
/* clang-format off */
#define CAPTURE_OPTIONS                                                                            \
    {.name = "--chip", .value = "PART", .help = "the gauge on the captured bus"},                  \
    {.name = "--sense", .value = "R", .help = "its sense resistor; the part's usual one"},         \
    {.name = "--scl", .value = "NAME", .help = "the I2C clock wire, if it is not found"},          \
    {.name = "--sda", .value = "NAME", .help = "the I2C data wire"},                               \
    {.name = "--hdq", .value = "NAME", .help = "the HDQ wire"},                                    \
    {.name = "--noise", .value = "T", .help = "ignore pulses this short or shorter; 250ns"},       \
    {.name = "--resolution", .value = "T", .help = "the sample period, if the file hides it"}
/* clang-format on */

/* The part is NULL without --chip. */
bool capture_arguments_read(const struct arguments *arguments, struct capture_options *options,
                            struct error *error);
