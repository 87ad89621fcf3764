"""Runs a scan."""

import sys
from collections.abc import Callable, Iterable, Mapping

from . import _core
from ._doubts import warn
from ._models import Model
from ._options import help_text, options_of
from ._own import Answers, Observables, observables_in
from ._progress import Display, Progress, tell
from ._results import Result, result_of
from ._words import FilePath, is_bool

AnyModel = str | Model | Mapping[str, object]

_SECONDS_BETWEEN_LOOKS = 0.02


def _has_ended(job: _core.Job, answers: Answers | None) -> bool:
    """After a short while, in which the user's observables run."""
    if answers is None:
        return job.wait(_SECONDS_BETWEEN_LOOKS)
    answers.give(_SECONDS_BETWEEN_LOOKS)
    return job.wait(0)


def _watch(job: _core.Job, answers: Answers | None, display: Display,
           should_stop: Callable[[], object] | None) -> None:
    while not _has_ended(job, answers):
        display.update(job)
        if should_stop is not None and should_stop():
            job.stop()
    display.update(job)


def _stop(job: _core.Job, answers: Answers | None) -> Result:
    """A second Ctrl-C, as from an impatient finger, does not cut the saving short. A third does."""
    def result() -> Result:
        job.stop()
        if answers:
            answers.stopping = True
        while not _has_ended(job, answers):
            pass
        return result_of(*job.outcome()[:2])

    try:
        return result()
    except KeyboardInterrupt:
        tell("\nmeron: saving after the present sweep; another Ctrl-C gives up the result\n")
        return result()


def _finish(job: _core.Job) -> Exception | None:
    """What went wrong after the start."""
    _, _, failure, file_remarks, files_are_sound = job.outcome()
    if failure or not files_are_sound:
        message = f"{failure}\n{file_remarks.replace('meron: ', '')}".strip()
        return RuntimeError(message) if failure else OSError(message)
    tell(file_remarks)
    return None


def _attach(result: Result, error: BaseException) -> None:
    vars(error)["result"] = result
    if sys.version_info >= (3, 11):
        error.add_note("The results so far are this exception's attribute `result`; "
                       "at a prompt, sys.last_value.result.")


def run(model: AnyModel | Iterable[AnyModel] | None = None, *,
        observables: Observables = None, bins: bool | FilePath | None = False,
        progress: bool | Callable[[Progress], object] = True,
        should_stop: Callable[[], object] | None = None, **options: object) -> Result:
    """Simulates a model, or with method="exact" diagonalises it. Other threads run meanwhile.

        run("hubbard", size=(8, 8), beta=[1, 2, 4], mu=1)

    Args:
        model: "hubbard", "spinless", "heisenberg", "flavours", "xxz", "ising", a `Model`, or a
            list of them.
        observables: your own. Each is a function that gets a `Sweep` and returns numbers or arrays,
            or an `Observable`. Give one, a list, or a dictionary with their names.
        bins: True fills `Point.bins`. A path also writes them there.
        progress: True shows what the driver shows on standard error, and False nothing. A function
            gets a `Progress` a few times a second.
        should_stop: asked often. If true, the run saves and returns the results so far.
        options: those of the driver, listed below. A list, a range or an array scans, but a tuple
            of numbers is one `size`. Text is read as the driver reads it, and None leaves an
            option out. `lattice` also takes a graph; see `Lattice`. The parameters of a `Model`
            are options too.

    Raises:
        ValueError: for bad input, with the driver's message.
        KeyboardInterrupt: on Ctrl-C, after the checkpoint and the files have been written. Its
            attribute `result` has the results so far, as has any exception that ends a run.

    Warns:
        DoubtWarning: for each reason to doubt the numbers.

    Options:
    """
    if not (is_bool(progress) or progress is None or callable(progress)):
        raise ValueError(f"progress = {progress!r} is not allowed; give True, False or a function")
    if not (should_stop is None or callable(should_stop)):
        raise ValueError(f"should_stop = {should_stop!r} is no function; give one, "
                         "such as is_set of a threading.Event")
    given = options_of({"model": model, "bins": None if is_bool(bins) else bins, **options})
    keep_bins = "bins" in given or bool(bins)
    display = Display(progress)
    own = observables_in(observables)
    answers = Answers(own) if own else None
    job = _core.Job(given, keep_bins, display.has_bar, answers.request() if answers else None)
    try:
        _watch(job, answers, display, should_stop)
        result = result_of(*job.outcome()[:2])
    except BaseException as interruption:
        try:
            _attach(_stop(job, answers), interruption)
        except ValueError:
            raise interruption from interruption.__cause__  # bad input: there was nothing to lose
        if not callable(progress):
            display.update(job)
        if failure := _finish(job):
            tell(f"meron: {failure}\n")
        raise
    finally:
        if answers:
            answers.questions.close()  # no thread may wait for ever

    try:
        if failure := _finish(job):
            raise failure
        warn(result._warnings())  # which a filter may turn into exceptions
    except Exception as error:
        _attach(result, error)
        raise
    return result


if run.__doc__:
    run.__doc__ = f"{run.__doc__.rstrip()}\n{help_text()}\n"
