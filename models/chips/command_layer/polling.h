/*
 * host.poll-rate. The bytes of a word count as one read. On HDQ that includes reading the first
 * byte again as a check and, if it has changed, the second.
 */
#pragma once

#include "models/chips/command_layer/commands.h"
#include "models/chips/setup.h"
#include "models/core/notice.h"

struct read_history {
    int64_t times_ns[MAX_POLL_LIMIT];
    uint32_t count;
};

struct polling {
    uint8_t read_address, read_bytes; /* of the word that is being read */
    int64_t read_ns;
    uint8_t first_value;
    bool changed; /* when that byte was read again */
    struct read_history history[IT_CLASS / 2];
};

struct polled_byte {
    int64_t now_ns;
    uint8_t address;
    bool is_measurement; /* a command is there, and it is not Control() */
    enum bus_kind bus;
    int64_t flash_busy_ns; /* when the latest write to flash ends; 0: there has been none */
    uint8_t value;
    bool has_mac; /* then all that lies before the window is a standard command */
};

void polling_count(struct polling *polling, const struct assumed_timing *timing,
                   const struct notice_sink *sink, const struct polled_byte *byte);
