/* How far a figure or a rule of a model can be trusted. */
#pragma once

enum evidence { EVIDENCE_DOCUMENTED, EVIDENCE_OBSERVED, EVIDENCE_ASSUMED };
