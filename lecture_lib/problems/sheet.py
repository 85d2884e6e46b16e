"""The object through which a notebook checks its answers."""

import contextlib
import inspect
import io
import os
import sys
import textwrap
import warnings
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from IPython.display import display

from .._support.display import Table
from . import verdict as v
from .calling import written
from .personal import Personal
from .source import Cell, Problem, Source, find_set, role_of, text_of, without_markers

Check = Callable[..., None]
SEED_VARIABLE = "COPULA_COURSE_SEED"  # set by the grader, whose word counts over a notebook's
COPIES = (None, "study", "hints", "class", "key")
# The statements of ``expect`` that look at an answer's value, and not only at its form.
JUDGING = {"number", "choice", "matching", "value", "same", "sample", "that"}


class ProblemSet(Personal):
    """One student's copy of a problem set. ``copy`` says how its checks behave:

    - ``None``, in a solved source: they run as written, hidden tests included.
    - ``"class"``: they run as written, which is now only their visible part.
    - ``"hints"``: they are replaced by the full checks of the installed course.
    - ``"study"``: the same, and ``solution`` shows a worked solution.
    - ``"key"``: they are only collected.
    """

    def __init__(self, name: str, version: int, seed: int = 0, copy: str | None = None) -> None:
        if copy not in COPIES:
            raise ValueError(f"copy must be one of {COPIES}, got {copy!r}")
        if graded := SEED_VARIABLE in os.environ:
            seed, copy = int(os.environ[SEED_VARIABLE]), copy and "key"
        super().__init__(name, seed, quiet=graded or copy == "key")
        self.version, self.copy = version, copy
        self.checks: dict[str, Check] = {}
        self.answers: Mapping[str, Any] = sys._getframe(1).f_globals  # the notebook's names

    def check(self, function: Check) -> None:
        """Decorate a check, to run it at once. Its arguments name the answers that it needs."""
        name = function.__name__
        self.checks[name] = function
        if self.copy == "key":
            return
        verdict = self.judge(name)
        if self.copy is None and os.environ.get("NBGRADER_EXECUTION"):
            display({v.MIME_TYPE: {"kind": verdict.kind, "hint": verdict.hint}}, raw=True)
            assert verdict.passed, verdict.kind
            return
        mark = "✓" if verdict.passed else "·" if verdict.kind == v.UNTRIED else "✗"
        first, *rest = f"{mark} {_title(name)}: {verdict}".split("\n")
        print(first, *(part for line in rest for part in textwrap.wrap(line, 90)), sep="\n  ")

    def judge(self, name: str) -> v.Verdict:
        """The verdict on the answers to one problem, as they now stand in the notebook."""
        if self._key:
            return _judge(self._key.checks[name], self.answers)
        verdict = _judge(self.checks[name], self.answers)
        if verdict.passed and self.copy is not None:
            judged = JUDGING.intersection(self.checks[name].__code__.co_names)
            return v.Verdict(v.PLAUSIBLE if judged else v.RECORDED)
        return verdict

    def summary(self) -> Table | None:
        """Check every answer again, as it stands now, and sum up."""
        if self.quiet:
            return None
        verdicts = {name: self.judge(name) for name in (self._key or self).checks}
        passed = sum(verdict.passed for verdict in verdicts.values())
        rows = {_title(name): {"verdict": verdict.kind} for name, verdict in verdicts.items()}
        print(f"{passed} of {len(verdicts)} checks pass. A written answer has no check.")
        return Table(rows)

    def solution(self, number: int) -> None:
        """Show the worked solution of one problem, or the model answer and rubric."""
        if self.copy not in ("study", None):
            print("This is a copy for a class, so it shows no solutions.")
            return
        problems = {problem.name: problem for problem in self._source.problems}
        if f"problem_{number}" not in problems:
            raise ValueError(f"number must be from 1 to {len(problems)}, got {number!r}")
        problem = problems[f"problem_{number}"]
        parts = [f"#### Solution of {problem.title}"]
        for cell in problem.with_role("answer", "written", "explanation"):
            text = without_markers(text_of(cell))
            parts.append(f"```python\n{text}\n```" if role_of(cell) == "answer" else text)
        if values := self._values(problem):
            parts.append(f"**With your numbers:** {', '.join(values)}")
        page = "\n\n".join(parts)
        display({"text/markdown": page, "text/plain": page}, raw=True)

    def _values(self, problem: Problem) -> list[str]:
        """What the worked solution gives for this copy, functions aside."""
        if problem.written:
            return []
        last = self._source.cells.index(problem.cells[-1])
        names = self._run(
            [c for c in self._source.cells[:last] if role_of(c) in ("given", "answer")]
        )
        plain = [name for name in problem.answers if not callable(names[name])]
        return [f"`{name} = {written(names[name])}`" for name in plain]

    def _run(self, cells: list[Cell]) -> dict[str, Any]:
        """Run cells of the source in silence, and out of reach of the notebook's own names."""
        names: dict[str, Any] = {}
        with contextlib.redirect_stdout(io.StringIO()):
            for cell in cells:
                exec(self._source.code(cell, self.seed, "key"), names)
        return names

    @cached_property
    def _source(self) -> Source:
        return find_set(self.name).at_version(self.version)

    @cached_property
    def _key(self) -> "ProblemSet | None":
        """The source's full checks for this seed, if this kind of copy uses them."""
        if self.copy not in ("study", "hints"):
            return None
        try:
            source = self._source
        except (OSError, ValueError) as error:
            print(f"Only the visible checks can be run: {error}.")
            return None
        return self._run(source.with_role("given", "check"))["sheet"]


def _judge(check: Check, names: Mapping[str, Any]) -> v.Verdict:
    answers = {name: names.get(name, ...) for name in inspect.signature(check).parameters}
    if missing := [name for name, answer in answers.items() if answer is ...]:
        partly = len(missing) < len(answers)
        return v.Verdict(v.UNTRIED, detail=f"Still to do: {', '.join(missing)}." * partly)
    silence = io.StringIO()
    with contextlib.redirect_stdout(silence), contextlib.redirect_stderr(silence):
        try:
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                check(**answers)
        except v.Verdict as raised:
            verdict = raised
        except AssertionError as error:
            verdict = v.Verdict(v.WRONG, detail=str(error))
        except Exception as error:
            verdict = v.Verdict(v.FAILED, detail=f"{type(error).__name__}: {error}")
        else:
            return v.Verdict(v.CORRECT)
    if verdict.kind != v.UNTRIED:
        verdict.hint = verdict.hint or " ".join((check.__doc__ or "").split())
    at_fault = [name for name, answer in answers.items() if answer is verdict.answer]
    if len(answers) > 1 and len(at_fault) == 1:
        verdict.hint = f"Look again at {at_fault[0]}. {verdict.hint}"
    return verdict


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()
