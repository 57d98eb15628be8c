"""Telling whether the seed made any difference to a setting's runs."""

from coea_cli.records.record import Record


def run_fingerprint(record: Record) -> int:
    """Equal for runs that took the same course: the same history, ending at the same point.

    Independent runs may well end at one optimum, but not by the same steps. Where a record does
    not show the steps, as it was imported or never improved on a given start, it equals no other.
    Nor does one of a built-in algorithm: they all use their seed, if not for their first points.
    """
    history = record.history
    steps = tuple(zip(history.f, history.violation, strict=True))
    is_built_in = record.algorithm_origin.is_built_in
    if is_built_in or record.is_imported or (record.start is not None and len(set(steps)) == 1):
        return hash(("seed", record.seed))
    return hash((steps, tuple(history.evaluations), tuple(record.best.x)))


def are_identical(fingerprints: list[int]) -> bool:
    """Whether several runs are one run repeated, and so count as one in a test."""
    return len(fingerprints) > 1 and len(set(fingerprints)) == 1
