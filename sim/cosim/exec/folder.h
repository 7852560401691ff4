/* The private folder through which a program's processes find the channel. */
#pragma once

#include <limits.h>

#include "sim/base/support/scratch_folder.h"
#include "sim/cosim/exec/channel.h"

struct exec_folder {
    struct scratch_folder scratch;
    char preload[PATH_MAX]; /* the library, by a name that LD_PRELOAD can hold */
    struct channel *channel;
};

/* Starts from a zeroed struct. Remove it in any case. */
bool exec_folder_make(struct exec_folder *folder, int bus, struct error *error);
void exec_folder_remove(struct exec_folder *folder);
