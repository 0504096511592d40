"""What a file leaves open is asked, never guessed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from stacktest.errors import Refusal

Answers = Mapping[str, str]


class Choice(NamedTuple):
    value: str
    label: str


class Question(Refusal):
    """Answered by reading again with `answers[key]`: a choice's value or, with no choices, a number."""

    def __init__(self, key: str, prompt: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(key, prompt, choices)
        self.key = key
        self.prompt = prompt
        self.choices = tuple(choices)

    def __str__(self) -> str:
        return self.prompt

    def chosen(self, answers: Answers) -> str:
        """The choice made in `answers`. Raises this question if there is none."""
        answer = answers.get(self.key)
        if answer is None or answer not in {choice.value for choice in self.choices}:
            raise self
        return answer
