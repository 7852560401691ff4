/* What the firmware and a decoder of captures both know of ManufacturerAccessControl(). */
#pragma once

#include "models/chips/protocol.h"

/* MACDataLen() counts the word, the checksum and itself, as well as the data. */
enum { MAC_OVERHEAD = 4, MAC_UNKNOWN = -1 };

#define MAC_EARLY_BASIS .basis = EVIDENCE_OBSERVED, .key = "chip.timing.block"
#define TEXT_MAC_EARLY                                                                             \
    "{register} was read {ns} after {word} was sent, which takes {ns}, so the host got what the "  \
    "window held before. Wait that long"
#define TEXT_MAC_KEY_EARLY                                                                         \
    "the words of the {name} key came {ns} apart, and need {ns}, so the key was ignored. Wait "    \
    "5 ms after each word"
#define TEXT_MAC_SELECT_SEALED                                                                     \
    "address {word} was not selected, because the gauge is sealed. Send the unseal key to "        \
    "Control() first"
#define TEXT_MAC_UNCOMMITTED                                                                       \
    "the bytes written for address {word} were never stored. After the data, write the checksum "  \
    "to 0x60 and the length to 0x61"
#define TEXT_MAC_RESULT_UNREAD                                                                     \
    "Control() gave {word} after {name}, and the host never fetched the result. That word only "   \
    "says that the result is in MACData(): read it from 0x40. Is the driver for another gauge?"
#define TEXT_MAC_TIMEOUT                                                                           \
    "the gauge left CONFIG UPDATE by itself after {ns}, and missed all charge that flowed "        \
    "meanwhile. Send EXIT_CFG_UPDATE_REINIT (0x0091) after the last write"

/* A write of MACDataLen(), with what led up to it. What a capture does not show is MAC_UNKNOWN. */
struct mac_commit {
    int32_t word, selected; /* they differ once the window has moved on */
    uint8_t length;
    int checksum, due;
    bool sealed, outside_config_update;
    int64_t gap_ns; /* between the packets of the data and of the checksum; NEVER_NS if none */
};

/* The range of data memory that holds the address, or NULL. */
const struct subclass *mac_range_at(const struct part *part, unsigned address);
uint8_t mac_checksum(uint16_t word, const uint8_t *bytes, size_t count);
bool mac_is_key_word(const struct protocol *protocol, uint16_t word);

/* Whether Control() next gives protocol.mac.moved_flag. */
static inline bool mac_flags_result(const struct subcommand *subcommand)
{
    return subcommand->role == SUBCOMMAND_DEVICE_TYPE || subcommand->role == SUBCOMMAND_FW_VERSION;
}

/* Reports a word that is no subcommand, address or key. */
void mac_refuse_word(const struct part *part, const struct notice_sink *sink, int64_t now_ns,
                     uint16_t word, bool sealed);
/* Returns NULL, or a few words on why the data is dropped, which it has reported. */
const char *mac_check_commit(const struct part *part, const struct notice_sink *sink,
                             int64_t now_ns, const struct mac_commit *commit);
