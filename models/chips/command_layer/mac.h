/*
 * ManufacturerAccessControl(), for a part whose protocol has `mac`. It takes the place of control.c
 * and blocks.c. The hook `store` gets an address in place of a block, and `may_store` is not used.
 */
#pragma once

#include "models/chips/command_layer/layer.h"
#include "models/chips/command_layer/mac_rules.h"

/* What 0x3E to 0x5F show. */
struct mac_window {
    uint16_t word;
    uint8_t size;
    uint8_t bytes[BLOCK_SIZE];
};

/* The firmware zeroes this in a full reset. */
struct mac_state {
    struct mac_window shown;
    struct mac_window incoming; /* takes its place at ready_ns */
    bool loading, edited;
    uint8_t checksum;
    uint16_t selected; /* by the host; the window may have moved on */
    int64_t asked_ns, ready_ns;
    int64_t memory_ready_ns; /* the firmware sets it while it is too busy to fetch data memory */
    int64_t gap_ns;          /* from the data's packet to the checksum's; 0: not measured */
    int64_t addressed_ns;    /* the start of the latest packet */
    int64_t edited_ns;       /* the end of the latest packet with data */
    bool editing;            /* the open packet is such a one */
    bool flags_result;       /* the next read of Control() gives protocol.mac.moved_flag */
    bool result_read;        /* MACData() has been read since the latest word */
    bool result_unread;      /* it has not, though the host has seen that flag */
};

/* The family's struct starts with this. */
struct mac_layer {
    struct command_layer commands;
    /* Fills in a subcommand's result, and returns its size. */
    size_t (*result)(const struct chip *chip, const struct subcommand *subcommand,
                     uint8_t bytes[BLOCK_SIZE]);
    struct mac_state mac;
};

/* For port.c: any address of Control() or of the window. */
bool mac_write(struct command_layer *commands, int64_t now_ns, uint8_t address, uint8_t byte);
uint8_t mac_read(struct command_layer *commands, int64_t now_ns, uint8_t address);

/* For the firmware: as a packet for the gauge begins, and as a transaction ends. */
void mac_addressed(struct mac_layer *layer, int64_t now_ns);
void mac_stopped(struct mac_layer *layer, int64_t now_ns);
/* A byte of the window, without side effects. */
uint8_t mac_peek(const struct mac_layer *layer, uint8_t address);
/* Reports data that was never committed, and a result that was never fetched. */
void mac_abandon(struct mac_layer *layer, int64_t now_ns);

extern const struct field_table mac_state_fields;
