"""A verdict on each row of a printed table: by its numbers alone, and then by our own runs."""

import re
from dataclasses import dataclass, replace

from coea_cli._helpers.names_as_typed import name_of, split_assignments
from coea_cli.algorithms import ALGORITHMS
from coea_cli.algorithms.libraries import library_of
from coea_cli.checking.best_known import is_never_feasible
from coea_cli.checking.impossible_rows import BEYOND, IMPOSSIBLE, check_numbers
from coea_cli.checking.verdicts import (
    DOUBTFUL,
    MANY_RUNS,
    OUTCOMES,
    Verdict,
    judge,
    usual_range,
    with_runs,
)
from coea_cli.config.planning import Job, plan
from coea_cli.config.raw_config import read_config
from coea_cli.errors import InputError, guess
from coea_cli.importing.claimed_row import ClaimedRow, in_our_sign
from coea_cli.importing.printed_table import UNNAMED
from coea_cli.problems import PROBLEMS
from coea_cli.records.store import Store
from coea_cli.statistics.options import Result
from coea_cli.statistics.sample import STATISTICS, Claim, Sample

NOT_RUN = "not run"
VERDICTS = (IMPOSSIBLE, BEYOND, *OUTCOMES, NOT_RUN)
FIRST_RUNS = 100
LARGEST_SAMPLE = 1000  # that is compared with runs of ours
MOST_EVALUATIONS = 10**10  # of all our runs for one row, unless the user sets their number
USUAL_SPEED = 10**6  # evaluations a second, for a rough estimate of the time


@dataclass(frozen=True)
class Finding:
    verdict: str
    reason: str
    p: float | None = None
    runs: int | None = None  # ours


class RowCheck:
    """One row. Its finding stands at once, or else after the runs of its job."""

    def __init__(self, row: ClaimedRow, runs: int | None, seed: int, may_run: bool) -> None:
        self.row = row
        self.numbers = check_numbers(row)
        self.claim = self._comparable_claim()
        self.job: Job | None = None
        self._is_fixed = runs is not None
        if self.numbers.verdict:
            self._finding = Finding(self.numbers.verdict, self.numbers.reason)
        else:
            self._finding = self._plan(runs, seed, may_run)

    def as_row(self) -> dict[str, object]:
        reading = "" if self.numbers.verdict else self.numbers.reason
        return {
            "problem": self.row.problem,
            "algorithm": self.row.algorithm,
            "verdict": self._finding.verdict,
            "reason": f"{self._finding.reason} {reading}".strip(),
            "evaluations": self.row.evaluations,
            "our_runs": self._finding.runs,
            "p": self._finding.p,
        }

    def judge(self, store: Store) -> None:
        """Judges the row by the stored runs of its job. If it needs more, it has a new job."""
        if (job := self.job) is None:
            return
        stored = store.runs_of(job.setting, job.seeds)
        samples = [Sample.read(stored, result) for result in Result]
        if samples[0].runs < len(job.seeds):
            self.job = None
            self._finding = _not_run("some of our runs failed.")
            return
        # A table seldom says if it has a run's best point, or the best of its last population.
        verdict, sample = max(((judge(s, self.claim), s) for s in samples), key=lambda v: v[0].p)
        reason = _reason(verdict, sample, self.claim)
        self._finding = Finding(verdict.outcome, reason, float(f"{verdict.p:.2g}"), sample.runs)
        needs_more = verdict.p < DOUBTFUL and sample.runs < MANY_RUNS and not self._is_fixed
        self.job = with_runs(job, MANY_RUNS) if needs_more else None

    def _comparable_claim(self) -> Claim:
        """Those of the row's statistics that are of its feasible runs, in the problem's sign."""
        claim = self.row.claim
        if not self.numbers.is_of_feasible_runs and self.row.feasible_runs is not None:
            kept = {n: text for n, text in claim.values.items() if n in ("best", "feasible_runs")}
            claim = replace(claim, values=kept)
        problem = PROBLEMS.get(self.row.problem)
        return in_our_sign(claim, problem.name, problem.best_known) if problem else claim

    def _obstacle(self, name: str, parameters: str) -> str | None:
        """Why the row cannot be compared with runs of ours."""
        row = self.row
        if row.problem not in PROBLEMS:
            return f"coea has no problem '{row.problem}'. {_problem_hint(row.problem)}".rstrip()
        if name == UNNAMED:
            return "no algorithm is named to run."
        if name_of(name) not in ALGORITHMS and not library_of(name):
            return f"coea has no algorithm '{name}'."
        if not self.numbers.problem:
            return f"coea does not have the formula of {row.problem} that they fit."
        if row.evaluations is None:
            return "the row gives no number of evaluations to run for."
        if row.runs is None:
            return "the row gives no number of runs. Give it with --claimed-runs."
        if not self.claim.values:
            return "the row has no statistic of feasible runs to compare."
        if row.runs > LARGEST_SAMPLE:
            return f"coea compares samples of up to {LARGEST_SAMPLE:,} runs."
        keys = (pair.partition("=")[0].strip().lower() for pair in split_assignments(parameters))
        if any(key in ("problem", "algorithm") for key in keys):
            return f"'{parameters}' are not parameters of {name_of(name)}."
        return None

    def _plan(self, runs: int | None, seed: int, may_run: bool) -> Finding:
        """Sets the job, if runs can be made. Returns the finding that stands without them."""
        row = self.row
        name, _, parameters = row.algorithm.partition(":")
        if is_never_feasible(row.problem) and row.says_nothing_of_feasibility:
            return Finding(
                NOT_RUN,
                f"{row.problem} has no known feasible point, so these are probably the values of "
                "infeasible runs. Give their number of feasible runs in the column feasible_runs.",
            )
        if obstacle := self._obstacle(name, parameters):
            return _not_run(obstacle)
        name = name if library_of(name) else name_of(name)
        count = runs or max(FIRST_RUNS, self.claim.runs)
        total = count * (row.evaluations or 0)
        if total > MOST_EVALUATIONS and not runs:
            return _not_run(
                f"{count} runs of {row.evaluations:,} evaluations would take {rough_time(total)}. "
                "Give --runs N to make them all the same."
            )
        pairs = split_assignments(parameters)
        pairs += [f"evaluations={row.evaluations}", f"seed={seed}", f"runs={count}"]
        try:
            raw = read_config(None, [(pair, "") for pair in pairs])
            raw.name_all("problem", [self.numbers.problem], "")
            raw.name_all("algorithm", [name], "")
            job, *_ = plan(raw)
        except InputError as error:
            return _not_run(f"coea cannot run this setting ({str(error).rstrip('.')}).")
        self.job = job if may_run else None
        return _not_run(f"--no-run left out the runs of {name}.")


def rough_time(evaluations: int) -> str:
    """How long so many evaluations take, in words."""
    seconds = evaluations / USUAL_SPEED
    units = {"days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}
    unit = next((unit for unit, length in units.items() if seconds >= 2 * length), "seconds")
    return (
        f"about {seconds / units[unit]:,.0f} {unit} on one core, at a million evaluations a second"
    )


def _problem_hint(name: str) -> str:
    if re.fullmatch(r"c\d\d( .*)?", name):
        return "Name its suite, as in --problem cec2017-d10 or --problem cec2010-d30."
    return guess(name, PROBLEMS)


def _not_run(why: str) -> Finding:
    return Finding(NOT_RUN, f"The numbers are possible, but {why}")


def _reason(verdict: Verdict, sample: Sample, claim: Claim) -> str:
    ours = f"our {sample.runs} runs of {sample.setting.algorithm}"
    if not verdict.differing:
        if sample.feasible_runs < 2 and claim.values.keys() & STATISTICS:
            return (
                f"{sample.feasible_runs} of {ours} are feasible. That fits the row's "
                f"{verdict.published_feasible_runs} of {claim.runs}, but is too few to test its "
                "values of f."
            )
        return f"Nothing in the row is unusual among samples of {claim.runs} drawn from {ours}."
    name, *others = verdict.differing
    if name == "feasible_runs":
        theirs = f"has {verdict.published_feasible_runs} of {claim.runs}"
        if "feasible_runs" not in claim.values:
            theirs = f"gives no feasible_runs, so it is taken to claim all {claim.runs}"
        reason = f"{sample.feasible_runs} of {ours} are feasible, and the row {theirs}."
    else:
        usual = usual_range(verdict, name, claim, sample.setting.sign)
        reason = (
            f"The {name} is {claim.values[name]}, while 95% of samples of "
            f"{verdict.published_feasible_runs} drawn from {ours} have {usual}."
        )
    if others:
        reason += f" Also unusual: {', '.join(others)}."
    if verdict.may_be_one_run:
        reason += " One bad run, of a kind too rare to be among ours, could also explain it."
    return reason
