/* The bench's bus master as a Linux I2C adapter. */
#pragma once

#include "sim/cosim/exec/channel.h"
#include "sim/cosim/master/master.h"

/* Carries out a SLOT_TRANSFER and sets its error. False if the run ended first. */
bool adapter_transfer(struct master *master, struct channel *channel, struct slot *slot);
