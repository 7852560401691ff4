/* A golden image: a FlashStream file that programs a part with the stored data of another. */
#pragma once

#include "sim/scenario/dataflash/stored_data.h"

/* In the form for `data->interface`. The caller checks the stream for errors. */
void image_write(FILE *stream, const struct stored_data *data);
