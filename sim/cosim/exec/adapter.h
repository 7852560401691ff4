/* The bench's bus master as a Linux I2C adapter. */
#pragma once

#include "sim/cosim/exec/channel.h"
#include "sim/run/session/session.h"

/* Carries out a SLOT_TRANSFER and sets its error. False if the run ended first. */
bool adapter_transfer(struct session *session, struct channel *channel, struct slot *slot);
