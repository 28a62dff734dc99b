"""What a report can say of one of the paper's claims."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    HOLDS = "Holds"
    HOLDS_IN_PART = "Holds where tested"
    FAILS = "Does not hold"
    AGREES = "Agrees"
    DISAGREES = "Disagrees"
    UNTESTED = "Not tested"
    UNTESTABLE = "Cannot be told"


class Finding(NamedTuple):
    claim: str
    verdict: Verdict
    evidence: str
    scope: str = ""  # of evidence that cannot decide, as in "at 30s"

    @property
    def label(self) -> str:
        return f"{self.verdict} {self.scope}".strip()


def verdict_of(outcomes: list[bool], wanted: int) -> Verdict:
    """Judge a claim by the outcomes of tests that can decide it. The whole claim needs `wanted` of them."""
    if not all(outcomes):
        return Verdict.FAILS
    if not outcomes:
        return Verdict.UNTESTED
    return Verdict.HOLDS if len(outcomes) >= wanted else Verdict.HOLDS_IN_PART
