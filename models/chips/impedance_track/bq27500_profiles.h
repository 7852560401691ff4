#pragma once

#include "models/chips/impedance_track/firmware.h"

void bq27500_load_learned(const struct it *it, struct learned *learned);
void bq27500_store_qmax(struct it *it, const struct learned *learned);
void bq27500_store_ra(struct it *it, const struct learned *learned);
void bq27500_preset_profiles(struct it *it, const struct learned *learned);

/* Picks the profile to start with, by ID resistor and by which was used last. */
void bq27500_meet_battery(struct it *it, int64_t now_ns);
/* Settles it, once a load has shown the impedance. */
void bq27500_identify_battery(struct it *it, int64_t now_ns);
