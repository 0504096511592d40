"""What reading a file comes to: the entries, the choices that led to them, and what is still open."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from stacktest.calc.sheets.values import parse_number
from stacktest.errors import Refusal
from stacktest.formats.tables import Question

from .target import NamedSheet

Rows = list[dict[str, str]]
Group = Literal["question", "column", "sample"]
T = TypeVar("T")


class Setting(NamedTuple):
    key: str
    group: Group
    label: str
    choices: Mapping[str, str]  # none, where a number is wanted
    value: str

    @property
    def is_open(self) -> bool:
        return self.group == "question" and not self.value


class UnansweredQuestion(Exception):
    """Reading cannot go on until a question is answered."""


@dataclass
class ImportResult:
    answers: Mapping[str, str]
    fields: dict[str, str] = field(default_factory=dict)  # by path, such as "sheet.barometric"
    tables: dict[str, Rows] = field(default_factory=dict)
    settings: dict[str, Setting] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # the letters of columns read besides the chosen ones
    problem: str = ""
    layout: str = ""  # stands for the file's headings
    mapping: dict[str, str] = field(default_factory=dict)  # what will hold for other files of that layout
    given: dict[str, str] = field(default_factory=dict)  # the answers that the table reader has asked for

    @property
    def is_ready(self) -> bool:
        return not self.problem and not any(setting.is_open for setting in self.settings.values())

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def choose(
        self, key: str, label: str, choices: Mapping[str, str], default: str = "", group: Group = "question"
    ) -> str:
        value = self.answers.get(key, default)
        value = value if value in choices else default
        self.settings[key] = Setting(key, group, label, choices, value)
        return value

    def require(self, key: str, label: str, choices: Mapping[str, str]) -> str:
        if value := self.choose(key, label, choices):
            return value
        raise UnansweredQuestion

    def settled(self, read: Callable[[], T], scope: str | None = None) -> T:
        """Read, with the answer to each question that the table reader raises about the worksheet `scope`."""
        while True:
            try:
                return read()
            except Question as question:
                if question.key in self.given:
                    raise
                key = f"{scope}:{question.key}" if scope else question.key
                if question.choices:
                    self.given[question.key] = self.require(key, question.prompt, dict(question.choices))
                else:
                    # A stand-in lets the remaining questions be asked at once; nothing is ready meanwhile.
                    self.given[question.key] = self._number(key, question.prompt) or "1"

    def _number(self, key: str, label: str) -> str:
        try:
            value = parse_number(self.answers.get(key, ""))
            text = f"{value:f}" if value > 0 else ""
        except ValueError:
            text = ""
        self.settings[key] = Setting(key, "question", label, {}, text)
        return text

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        try:
            yield
        except UnansweredQuestion:
            pass
        except Refusal as refusal:
            self.problem = str(refusal)
        if not self.is_ready:
            self.fields, self.tables = {}, {}


@dataclass
class BatchResult(ImportResult):
    """Of a file for several sheets: one set of questions and notes, and the entries by the sheet's key."""

    sheets: dict[str, ImportResult] = field(default_factory=dict)

    def of(self, run: NamedSheet) -> ImportResult:
        return self.sheets.setdefault(run.key, ImportResult({}))
