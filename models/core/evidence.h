/* How far a figure or a rule of a model can be trusted. */
#pragma once

enum evidence { EVIDENCE_DOCUMENTED, EVIDENCE_OBSERVED, EVIDENCE_ASSUMED };

static inline const char *evidence_name(enum evidence evidence)
{
    static const char *const names[] = {"documented", "observed", "assumed"};
    return names[evidence];
}
