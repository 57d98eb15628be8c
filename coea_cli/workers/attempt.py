"""A run as a worker makes it: with a record, or else with a failure that a user can read."""

from dataclasses import dataclass

from coea_cli.config.catalog import algorithm_of, problem_of
from coea_cli.config.userfiles import users_traceback
from coea_cli.errors import InputError, notices
from coea_cli.records.record import Record
from coea_cli.running.remarks import beats_best_known
from coea_cli.running.trial import Task, Trial
from coea_cli.workers.ahead import compile_ahead
from coea_cli.workers.turns import batch_in_turns


@dataclass(frozen=True)
class Failure:
    task: Task
    message: str
    is_input_error: bool = False


def attempt(
    task: Task, is_alone: bool = False, is_remote: bool = False, worker: int = 0
) -> Record | Failure:
    try:
        algorithm = algorithm_of(task.setting)  # first, so that the problem's modules come forward
        compile_ahead(algorithm, worker)
        problem = problem_of(task.setting)
        trial = Trial(problem, algorithm, task, batch_in_turns(problem, is_alone, is_remote))
        trial.search()
        record = trial.record()
    except (Exception, SystemExit) as error:
        return Failure(task, users_traceback(error), isinstance(error, InputError))
    if not problem.is_built_in and (remark := beats_best_known(record)):
        notices.warning(remark)
    return record
