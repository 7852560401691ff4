"""What a bench can tell of itself. Each has the members of its struct in bqsim.h."""

from typing import NamedTuple


class Truth(NamedTuple):
    """The cell as it really is. Current is positive when charging."""

    current_a: float
    voltage_v: float
    temp_c: float
    soc_pct: float
    capacity_ah: float
    passed_ah: float


class Problem(NamedTuple):
    kind: str  # one of PROBLEM_KINDS
    rule: str
    times: int
    first_ns: int
    message: str
    basis: str  # of a rule's limit


class Decision(NamedTuple):
    topic: str
    outcome: str
    reason: str
    basis: str
    times: int
    time_ns: int
    message: str


class Advice(NamedTuple):
    name: str
    message: str


PROBLEM_KINDS = ("rule-broken", "not-modelled", "expectation-failed", "run-stopped",
                 "expectation-not-reached")
