"""The base of every model's `Parameters`: frozen, validated, and with messages that name the cause."""

import difflib
import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict

from sere.models.core.declaration import Declaration, Value, quoted
from sere.models.core.errors import InputError
from sere.models.core.keywords import read_one


class Problem(NamedTuple):
    """What is wrong, and the parameters that it concerns."""

    names: tuple[str, ...]
    message: str


class ParameterError(InputError):
    """One or more values that a model does not allow."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return " ".join(problem.message for problem in self.problems)


def unknown_name(name: object, known: Iterable[str], noun: str = "parameter") -> str:
    """The message for a name that is not known, with the likeliest one meant."""
    names = list(known)
    close = difflib.get_close_matches(str(name)[:80], names, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"There is no {noun} {quoted(name)}.{hint} Choose from: {', '.join(names)}."


class BaseParameters(BaseModel):
    """Subclass it, and declare each field with a function from `sere.models.core.declaration`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def __init__(self, /, **given: Any) -> None:
        values, problems = self._read(given)
        if not problems:
            super().__init__(**values)
            problems = list(self.conflicts())
        if problems:
            raise ParameterError(problems)

    def conflicts(self) -> Iterator[Problem]:
        """Values that are allowed alone but not together. Override it; name each one in the message."""
        return iter(())

    def replace(self, /, **changes: Any) -> Self:
        """A validated copy with some values changed."""
        return type(self)(**(self.__dict__ | changes))

    def changed(self) -> dict[str, Value]:
        """The values that differ from their defaults."""
        declared = self.declarations()
        return {name: value for name, value in self.__dict__.items() if value != declared[name].default}

    @classmethod
    def declarations(cls) -> Mapping[str, Declaration]:
        """Each parameter's declaration, by name, in the order of the controls."""
        return _declarations(cls)

    @classmethod
    def salvage(cls, given: Mapping[str, Any], fallback: Self | None = None) -> tuple[Self, list[Problem]]:
        """Apply every value that is allowed, keep `fallback`'s for the rest, and say what was dropped."""
        fallback = fallback or _defaults(cls)
        values, problems = cls._read(given)
        while True:
            try:
                return fallback.replace(**values) if values else fallback, problems
            except ParameterError as error:
                conflict = error.problems[0]
                problems.append(conflict)
                moved = [n for n in conflict.names if n in values and values[n] != getattr(fallback, n)]
                if not moved:
                    return fallback, problems
                del values[moved[0]]

    @classmethod
    def _read(cls, given: Mapping[str, Any]) -> tuple[dict[str, Value], list[Problem]]:
        declared = cls.declarations()
        values, problems = {}, []
        for name, raw in given.items():
            if name not in declared:
                problems.append(Problem((name,), unknown_name(name, declared)))
                continue
            try:
                values[name] = read_one(declared[name], name, raw)
            except ValueError as error:
                problems.append(Problem((name,), str(error)))
        return values, problems


@functools.cache
def _defaults(cls: type[BaseParameters]) -> Any:
    return cls()


@functools.cache
def _declarations(cls: type[BaseParameters]) -> Mapping[str, Declaration]:
    return {
        name: next(item for item in info.metadata if isinstance(item, Declaration))
        for name, info in cls.model_fields.items()
    }
