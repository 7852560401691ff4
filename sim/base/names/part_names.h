/*
 * Finding a part, and things in its tables, by a user's spelling. A search that fails returns NULL
 * or false, with an error that gives the nearest name or says which other part has that one.
 */
#pragma once

#include "models/chips/part.h"
#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

extern const char *const line_names[LINE_COUNT];

const struct part *find_part(const char *name, struct location where, struct error *error);

/*
 * By short or long name, by a sibling's name for it, or by address ("0x0C"). One byte of a word
 * ("NACL", "NACH", or the upper byte's address) is a one-byte register made in `memory`; if that is
 * NULL, it is refused.
 */
const struct chip_register *find_register(const struct part *part, const char *name,
                                          struct arena *memory, struct location where,
                                          struct error *error);
/* `owner` names the register or parameter that has these bits, which may be NULL. */
const struct chip_bit *find_bit(const struct chip_bit *bits, const char *owner, const char *name,
                                struct location where, struct error *error);
/* Its error names the register that does have the bit. */
const struct chip_bit *find_register_bit(const struct part *part, const struct chip_register *reg,
                                         const char *name, struct location where,
                                         struct error *error);
/* "VOLT" or "FLAGS.VDQ". `bit` is set to NULL for a whole register. */
const struct chip_register *find_signal(const struct part *part, const char *name,
                                        struct arena *memory, const struct chip_bit **bit,
                                        struct location where, struct error *error);
/* "EDV1" or "PKCFG.GPIEN". `bit` is set to NULL for a whole parameter. */
const struct parameter *find_parameter(const struct part *part, const char *name,
                                       const struct chip_bit **bit, struct location where,
                                       struct error *error);
/*
 * For a register that shows a parameter: the neighbour that holds a bit which TI also places in
 * that one, as with "PackConfiguration.SE_PU". NULL, with no error, for any other bit.
 */
const struct parameter *find_moved_bit(const struct part *part, const struct chip_register *reg,
                                       const char *name, const struct chip_bit **bit);
const struct parameter *find_moved_signal(const struct part *part, const char *name,
                                          const struct chip_bit **bit);

/* By name, or any number up to 0xFFFF. */
bool find_subcommand(const struct part *part, const char *name, uint16_t *code,
                     struct location where, struct error *error);

/*
 * `index` is an enum line if `is_line`, else into part->pins. A part with two ports has the lines
 * of `interface`, and a line hides a pin of its name.
 */
bool find_pin(const struct part *part, enum bus_kind interface, const char *name, bool *is_line,
              unsigned *index, struct location where, struct error *error);
/* `index` is into part->modes. */
bool find_mode(const struct part *part, const char *name, unsigned *index, struct location where,
               struct error *error);
