/* The addresses, bits and keys of the bqJUNIOR memory map. */
#pragma once

extern const struct protocol bq26500_protocol, bq27x00_protocol;

/* A register at another address still has one of these as its `use`. */
enum junior_address {
    JUNIOR_CTRL = 0x00,
    JUNIOR_MODE = 0x01,
    JUNIOR_AR = 0x02,
    JUNIOR_ARTTE = 0x04,
    JUNIOR_TEMP = 0x06,
    JUNIOR_VOLT = 0x08,
    JUNIOR_FLAGS = 0x0A,
    JUNIOR_RSOC = 0x0B,
    JUNIOR_NAC = 0x0C,
    JUNIOR_CACD = 0x0E,
    JUNIOR_CACT = 0x10,
    JUNIOR_LMD = 0x12,
    JUNIOR_AI = 0x14,
    JUNIOR_TTE = 0x16,
    JUNIOR_TTF = 0x18,
    JUNIOR_SI = 0x1A,
    JUNIOR_STTE = 0x1C,
    JUNIOR_MLI = 0x1E,
    JUNIOR_MLTTE = 0x20,
    JUNIOR_SAE = 0x22,
    JUNIOR_AP = 0x24,
    JUNIOR_TTECP = 0x26,
    JUNIOR_CYCL = 0x28,
    JUNIOR_CYCT = 0x2A,
    JUNIOR_CSOC = 0x2C,
    JUNIOR_OFFSET = 0x5E,
    JUNIOR_EE_EN = 0x6E,
    JUNIOR_ILMD = 0x76,
    JUNIOR_SEDVF = 0x77,
    JUNIOR_SEDV1 = 0x78,
    JUNIOR_ISLC = 0x79,
    JUNIOR_DMFSD = 0x7A,
    JUNIOR_TAPER = 0x7B,
    JUNIOR_PKCFG = 0x7C,
    JUNIOR_IMLC = 0x7D,
    JUNIOR_DCOMP = 0x7E,
    JUNIOR_TCOMP = 0x7F,
    JUNIOR_ADDRESS_COUNT
};

enum { JUNIOR_EEPROM_SIZE = JUNIOR_ADDRESS_COUNT - JUNIOR_ILMD };

enum junior_flag {
    JUNIOR_EDVF = 0x01,
    JUNIOR_EDV1 = 0x02,
    JUNIOR_VDQ = 0x04,
    JUNIOR_CALIP = 0x08,
    JUNIOR_CI = 0x10,
    JUNIOR_IMIN = 0x20,
    JUNIOR_NOACT = 0x40,
    JUNIOR_CHGS = 0x80
};

enum junior_mode_bit {
    JUNIOR_SHIP = 0x01,
    JUNIOR_FRST = 0x02,
    JUNIOR_POR = 0x04,
    JUNIOR_PRST = 0x08,
    JUNIOR_DONE = 0x10,
    JUNIOR_WRTNAC = 0x20,
    JUNIOR_GPSTAT = 0x40,
    JUNIOR_GPIEN = 0x80, /* in PKCFG too */
    JUNIOR_CIO = JUNIOR_DONE,
    JUNIOR_CEO = JUNIOR_WRTNAC
};

enum junior_key { JUNIOR_COMMAND_KEY = 0xA9, JUNIOR_OFFSET_KEY = 0x56, JUNIOR_EEPROM_KEY = 0xDD };

/* The scales of the EEPROM bytes, in counts of the registers that they set or bound. */
enum {
    JUNIOR_COUNTS_PER_ILMD = 256,
    JUNIOR_COUNTS_PER_ISLC = 2,
    JUNIOR_COUNTS_PER_TAPER = 64,
    JUNIOR_COUNTS_PER_IMLC = 128,
    JUNIOR_EDV_STEP_MV = 8,
    JUNIOR_EDV_BASE_MV = 2048,
    JUNIOR_QV_STEP_MV = 48,
    JUNIOR_QV_BASE_MV = 3968
};
