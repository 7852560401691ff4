/* The texts of the notices that a decoder of captures gives too. */
#pragma once

#define JUNIOR_TEXT_PAST_LAST_ADDRESS                                                              \
    "the host asked for address {byte} and got a NACK; the map ends at {byte}; stay within it, "   \
    "or check that the driver is for this part"
#define JUNIOR_TEXT_MULTI_BYTE                                                                     \
    "data byte {n} of one write, meant for {byte}, got a NACK and was lost: the {name} takes 1; "  \
    "write each byte in a transaction of its own"
#define JUNIOR_TEXT_NO_SHIP                                                                        \
    "the host sent the SHIP command, which the {name} lacks; hold the bus low and let it sleep "   \
    "instead"
#define JUNIOR_TEXT_WRITE_READ_ONLY                                                                \
    "the host wrote {byte} to {register}, which is read-only and keeps its value; only CTRL, "     \
    "MODE, AR, EE_EN and the enabled EEPROM take writes"
#define JUNIOR_TEXT_WRITE_RESERVED                                                                 \
    "the host wrote {byte} to {byte}, a reserved address, and the chip ignored it; only CTRL, "    \
    "MODE, AR, EE_EN and the enabled EEPROM take writes"
#define JUNIOR_TEXT_UNPROGRAMMED                                                                   \
    "{byte} was written to {register} but never programmed, and is lost; follow each byte with a " \
    "pulse of 21 V on {name}, {ns} to {ns} long"
#define JUNIOR_TEXT_EEPROM_DISABLED                                                                \
    "the host wrote {byte} to {register}, which is read-only while EE_EN is {byte}; write {byte} " \
    "to EE_EN first"
#define JUNIOR_TEXT_READ_RESERVED                                                                  \
    "the host read {byte}, a reserved address whose value means nothing; read only the registers " \
    "that `bqsim describe {name}` lists"
