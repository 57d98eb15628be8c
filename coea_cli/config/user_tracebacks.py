"""An exception in a user's code, as a message that shows their own lines."""

import re
import subprocess
import traceback

from coea_cli import user_files
from coea_cli._helpers.installed_code import PACKAGE, is_installed
from coea_cli.errors import InputError, WorkError

MOST_OWN_FRAMES = 4
MOST_OUTPUT_LINES = 5  # of a program that failed


def users_traceback(error: BaseException) -> str:
    """The error with its notes, the user's own lines, and the line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    outside = [f for f in frames if not f.filename.startswith((str(PACKAGE), "<frozen", "<coea"))]
    if isinstance(error, InputError | WorkError):
        own = [frame for frame in outside if not is_installed(frame.filename)]
        notes = getattr(error, "__notes__", [])
        lines = [*traceback.format_list(own), "\n".join([str(error), *notes])]
    else:
        shown = _relevant_frames(outside) or ([] if isinstance(error, SyntaxError) else frames[-1:])
        lines = traceback.format_list(shown) + traceback.format_exception_only(error)
    text = "".join(lines + _program_output(error)).rstrip()
    return re.sub(rf"{re.escape(user_files.__name__)}\.[^.\s]+\.", "", text)


def _relevant_frames(frames: list[traceback.FrameSummary]) -> list[traceback.FrameSummary]:
    """The user's innermost frames and the very last. In an installed model, the first is theirs."""
    own = [k for k, frame in enumerate(frames) if not is_installed(frame.filename)] or [0]
    places = {*own[-MOST_OWN_FRAMES:], len(frames) - 1}
    return [frame for k, frame in enumerate(frames) if k in places]


def _program_output(error: BaseException) -> list[str]:
    """The end of what a failed program wrote to stderr, which the function has captured."""
    if not (isinstance(error, subprocess.CalledProcessError) and (output := error.stderr)):
        return []
    text = output.decode(errors="replace") if isinstance(output, bytes) else str(output)
    return [f"  {line}\n" for line in text.splitlines()[-MOST_OUTPUT_LINES:]]
