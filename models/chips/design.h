/* What a pack maker chooses for a gauge that has no model of the cell, by names in its tables. */
#pragma once

enum { DESIGN_MOST_CHOICES = 6 };

/* In raw counts. `step` is the first that a search takes. */
struct design_choice {
    const char *name;
    int low, high, step;
    const char *not_below; /* may be NULL: another parameter, in the same counts */
};

struct design_rules {
    struct design_choice choices[DESIGN_MOST_CHOICES]; /* those left over have no name */
    const char *cleared;                               /* may be NULL: a bit that is set to 0 */
    const char
        *load_limit; /* is set to the heaviest load times `load_margin`, if the part has it */
    double load_margin;
    const char *capacity; /* may be NULL: is set to what the cell delivers in ordinary use */
    const char *note;     /* may be NULL */
};
