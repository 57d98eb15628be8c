"""`coea_cli.minimize`: one run in this process."""

from typing import Any

from coea_cli.errors import notices
from coea_cli.records.record import Record


def minimize(
    problem: Any,
    algorithm: Any = "de-sqp",
    *,
    seed: int = 0,
    evaluations: int | None = None,
    tolerance: float | None = None,
    stop_at_target: bool = False,
    **parameters: Any,
) -> Record:
    """Make one run in this process and return its record, which is not stored.

    `problem` is a name, `file.py:function`, a function under `@problem`, or a pymoo or pygmo
    problem. `algorithm` is a name, `file.py:function` or a function. Other keywords are its
    parameters; write `lambda_` for `lambda`. Unless it has one of that name, `start` is a known
    design.

    The run spends its whole budget. If that is the default one and would take more than two
    minutes, a warning says so after the first calls. After Ctrl-C, the KeyboardInterrupt has the
    `record` so far. A problem with `timeout` or `keep_going` gets a process of its own.
    """
    from coea_cli.running import result_warnings
    from coea_cli.running.in_memory_run import plan_in_memory
    from coea_cli.running.progress_monitor import forecast

    limits = {"evaluations": evaluations, "tolerance": tolerance, "stop_at_target": stop_at_target}
    plan = plan_in_memory(problem, algorithm, seed, limits, parameters)
    supervised = None
    if plan.problem.needs_own_process:
        from coea_cli.workers.supervised_batch import SupervisedBatch

        supervised = SupervisedBatch(plan.problem, plan.task)
    driver = plan.driver(supervised)
    if evaluations is None and not driver.problem.is_built_in:
        forecast(driver)
    try:
        driver.search()
        record = driver.record()
    except KeyboardInterrupt as interruption:
        interruption.record = so_far = driver.record_so_far()  # type: ignore[attr-defined]
        if so_far:
            notices.warning(
                f"Interrupted after {so_far.evaluations:,} evaluations. The best point so far is "
                f"{'' if so_far.best.feasible else 'infeasible, with '}x = {so_far.best.x}, f = "
                f"{so_far.best.f}. The KeyboardInterrupt has it as its attribute `record`."
            )
        raise
    except Exception as error:
        error.add_note(f"seed = {seed}")
        raise
    finally:
        if supervised:
            supervised.close()
    if summary := result_warnings.failure_summary(record.failures or {}):
        notices.warning(summary)
    if not driver.problem.is_built_in:
        if notice := result_warnings.unboundedness_warning(
            driver.problem, record
        ) or result_warnings.best_known_warning(record):
            notices.warning(notice)
        if notice := result_warnings.pairs_note(record):
            notices.info(notice)
        if notice := result_warnings.bounds_note(driver.problem, driver.algorithm, record):
            notices.info(notice)
    return record
