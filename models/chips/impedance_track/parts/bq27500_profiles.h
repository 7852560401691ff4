/* What bq27500_firmware.c asks of the pack profiles. */
#pragma once

#include "models/chips/impedance_track/firmware.h"

void bq27500_load_learned(const struct it *it, struct learned *learned);
void bq27500_store_qmax(struct it *it, const struct learned *learned);
void bq27500_store_ra(struct it *it, const struct learned *learned);
void bq27500_preset_profiles(struct it *it, const struct learned *learned);

/* Picks the profile to start with, by ID resistor and by which was used last. */
void bq27500_meet_battery(struct it *it, int64_t now_ns);
/* Takes on an unsupported battery once the host has stored a Pack n Voltage that fits it. */
void bq27500_review_battery(struct it *it, int64_t now_ns);
/* Settles the profile, once a load has shown the impedance. */
void bq27500_identify_battery(struct it *it, int64_t now_ns);
