from typing import Any

from django import forms

from stacktest.calc.reference.parameters import STATES
from stacktest.monitoring.mapping import CLOCKS, Mapping
from stacktest.monitoring.models import LogImport
from stacktest.monitoring.quantities import quantities
from stacktest.web.forms import UploadField

_DATE, _TIME = "date", "time"


class UploadForm(forms.Form):
    log = UploadField(
        label="Monitor log",
        help_text="CSV, .xlsx or .xls, with a row for each time and a column for each monitor.",
    )


class MappingForm(forms.Form):
    """Two choices for each column of the file: what it holds, and which column says whether it is valid."""

    time_marks = forms.ChoiceField(
        label="Each row's time marks",
        choices=[("start", "The start of its interval"), ("end", "The end of its interval")],
        widget=forms.RadioSelect,
    )
    clock = forms.ChoiceField(label="The log keeps", choices=CLOCKS.items(), widget=forms.RadioSelect)
    as_before = forms.BooleanField(
        label="Give these answers again",
        help_text="Clear this to be asked afresh.",
        required=False,
        initial=True,
    )

    def __init__(self, data: Any = None, files: Any = None, *, log: LogImport) -> None:
        guess = log.mapping or log.preview["guess"]
        super().__init__(data, files, initial={name: guess[name] for name in ("time_marks", "clock")})
        if not log.preview["earlier"]:
            del self.fields["as_before"]
        answered = log.preview.get("answered", {})
        self.remembered = [answered.get(key, (key, given)) for key, given in log.preview["earlier"].items()]
        self.headings, self.known = log.preview["headings"], quantities(log.unit)
        roles = [("", "Not imported"), (_DATE, "Date, or date and time"), (_TIME, "Time of day")]
        roles += [(key, quantity.label) for key, quantity in self.known.items()]
        flags = [("", "None"), *((heading, heading) for heading in self.headings if heading)]
        guessed = guess["columns"] | {guess["date"]: _DATE, guess["time"]: _TIME}
        self.columns = []
        for at, heading in enumerate(self.headings):
            for name, choices, initial, asks in (
                (f"holds_{at}", roles, guessed.pop(heading, ""), "holds"),
                (f"flag_{at}", flags, guess["flags"].get(heading), "has its validity in"),
            ):
                named = {"class": "form-select", "aria-label": f"Column {heading or at + 1} {asks}"}
                self.fields[name] = forms.ChoiceField(
                    choices=choices, initial=initial, required=False, widget=forms.Select(named)
                )
            cells = [row[at] for row in log.preview["rows"][:3]]
            self.columns.append((heading, cells, self[f"holds_{at}"], self[f"flag_{at}"]))

    def clean(self) -> None:
        held = [role for _, role, _ in self._chosen()]
        if _DATE not in held:
            raise forms.ValidationError("Say which column holds the date.")
        if not set(held) - {_DATE, _TIME}:
            raise forms.ValidationError("Choose at least one column to import.")
        if twice := [heading for heading, role, _ in self._chosen() if held.count(role) > 1]:
            raise forms.ValidationError(f"Two columns cannot hold the same thing: {', '.join(twice)}.")
        for heading, role, flag in self._chosen():
            if flag and role in self.known and self.known[role].parameter in set(STATES) - {"clinker"}:
                raise forms.ValidationError(f"A state has no validity column. Choose None for {heading}.")

    def _chosen(self) -> list[tuple[str, str, str]]:
        given = self.cleaned_data
        return [
            (heading, role, given.get(f"flag_{at}", ""))
            for at, heading in enumerate(self.headings)
            if (role := given.get(f"holds_{at}"))
        ]

    def mapping(self) -> Mapping:
        by_role = {role: heading for heading, role, _ in self._chosen()}
        return {
            "date": by_role.pop(_DATE),
            "time": by_role.pop(_TIME, None),
            "columns": {heading: role for role, heading in by_role.items()},
            "flags": {heading: flag for heading, _, flag in self._chosen() if flag},
            **{name: self.cleaned_data[name] for name in ("time_marks", "clock")},
        }


class AnswerForm(forms.Form):
    key = forms.CharField(widget=forms.HiddenInput, strip=False)

    def __init__(self, data: Any = None, files: Any = None, *, asked: dict[str, Any]) -> None:
        super().__init__(data, files, initial={"key": asked["key"]})
        self.fields["answer"] = (
            forms.ChoiceField(choices=asked["choices"], widget=forms.RadioSelect)
            if asked["choices"]
            else forms.CharField(max_length=40)
        )
