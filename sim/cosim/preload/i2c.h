/* What the kernel's I2C core does for i2c-dev. Each call gives 0 or an errno value. */
#pragma once

#include "sim/cosim/preload/client.h"

/* The length of a message with I2C_M_RECV_LEN grows by that of the block. */
int i2c_transfer(struct i2c_msg *messages, unsigned count);
/* `flags` are those of each message. */
int i2c_smbus(uint16_t address, uint16_t flags, bool pec, const struct i2c_smbus_ioctl_data *call);
