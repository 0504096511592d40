"""The form in which a tester confirms, moves, leaves out and adds a day's windows."""

import secrets
from typing import Any

from django import forms

from stacktest.accounts.models import User
from stacktest.analyzers import services
from stacktest.analyzers.selectors import LOGGER, Day
from stacktest.calc.analyzer_day.gases import CONVERTER, GASES
from stacktest.calc.analyzer_day.series import DAY, MINUTE, clock_text
from stacktest.calc.analyzer_day.windows import DIRECT, KINDS, POINT, RUN, SYSTEM, Window, points_in
from stacktest.runs.conditions import condition_field
from stacktest.web.merge_forms import MergingForm

_PARTS = ("start", "end", "kind", "number", "condition", "out")


class WindowsForm(MergingForm):
    def __init__(self, data: Any, day: Day, user: User) -> None:
        super().__init__(data)
        self.day, self.user = day, user
        covered = day.test.data([]).covered
        for window in day.windows:
            name = f"{window} at {clock_text(window.start)}" if window.gas else str(window)
            self._add_times(window.id, name, window)
            self._add(
                f"{window.id}-out",
                f"{name}: leave out",
                forms.BooleanField(required=False),
                "form-check-input",
            )
            if window.kind == RUN:
                number = forms.IntegerField(min_value=1, max_value=999, initial=window.number)
                self._add(f"{window.id}-number", f"{name}: number", number)
                condition = condition_field(covered, day.conditions)
                condition.initial = window.condition
                self._add(f"{window.id}-condition", f"{name}: condition", condition)
            elif window.kind in (DIRECT, SYSTEM):
                kind = forms.ChoiceField(
                    choices={each: KINDS[each] for each in (DIRECT, SYSTEM)}, initial=window.kind
                )
                self._add(f"{window.id}-kind", f"{name}: kind", kind)
        if day.doubts:
            unchecked = {
                "required": "Some proposals are doubtful. Check them on the chart, and check this box."
            }
            checked = forms.BooleanField(error_messages=unchecked)
            self._add("checked", "I have checked these against my notes", checked, "form-check-input")
        self._add("new", "Add a window", forms.ChoiceField(choices=self._addable(), required=False))
        self._add_times("new", "New window", None)

    def _add(self, name: str, label: str, field: forms.Field, look: str = "") -> None:
        usual = (
            "form-select form-select-sm"
            if isinstance(field, forms.ChoiceField)
            else "form-control form-control-sm"
        )
        field.label = label
        field.widget.attrs |= {"aria-label": label, "class": look or usual}
        self.fields[name] = field

    def _add_times(self, prefix: str, name: str, window: Window | None) -> None:
        for part in ("start", "end"):
            initial = clock_text(getattr(window, part)) if window else ""
            field = forms.TimeField(
                initial=initial, required=bool(window), input_formats=["%H:%M:%S", "%H:%M"]
            )
            field.error_messages["invalid"] = "Enter a time as HH:MM or HH:MM:SS."
            self._add(f"{prefix}-{part}", f"{name}: {part}", field)

    def _addable(self) -> dict[str, str]:
        choices = {"": "", f"{RUN}::": "A run"}
        for key, levels in self.day.cylinders.items():
            gas = GASES[key]
            for kind in (DIRECT, SYSTEM):
                choices |= {
                    f"{kind}:{key}:{level}": f"{gas.symbol}: {KINDS[kind]}, {level}" for level in gas.levels
                }
            if CONVERTER in levels:
                choices[f"{CONVERTER}:{key}:{CONVERTER}"] = f"{gas.symbol}: {KINDS[CONVERTER]}"
            for count in (3, 12) if "stratification" in gas.sheet_class.specs() else ():
                choices[f"{POINT}:{key}:{count}"] = f"{gas.symbol}: Stratification test, {count} points"
        return choices

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"window": each, "is_proposed": each not in self.day.confirmed}
            | {part: self[name] for part in _PARTS if (name := f"{each.id}-{part}") in self.fields}
            for each in self.day.windows
        ]

    def new_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("new", "new-start", "new-end")]

    def _timed(self, prefix: str, window: Window) -> Window:
        """A clock time is the one nearest the middle of the log, which covers under 24 hours."""
        times = self.day.logs[LOGGER].times
        earliest = int(times[0] + times[-1] - DAY) // 2
        start, end = (
            earliest + (at.hour * 3600 + at.minute * MINUTE + at.second - earliest) % DAY
            for at in (self.cleaned_data[f"{prefix}-{part}"] for part in ("start", "end"))
        )
        if end <= start:
            self.add_error(f"{prefix}-end", "The end must be after the start.")
        elif window.kind == RUN and (start % MINUTE or end % MINUTE):
            self.add_error(f"{prefix}-start", "A run starts and ends on a whole minute.")
        return window._replace(start=start, end=end)

    def clean(self) -> None:
        data = self.cleaned_data
        self.windows: list[Window] = []
        if self.errors:
            return
        for each in (each for each in self.day.windows if not data[f"{each.id}-out"]):
            changes = {
                part: data.get(f"{each.id}-{part}", getattr(each, part))
                for part in ("kind", "number", "condition")
            }
            self.windows.append(self._timed(each.id, each._replace(**changes)))
        given = [data[name] not in ("", None) for name in ("new", "new-start", "new-end")]
        if any(given) and not all(given):
            self.add_error("new", "Say what the new window is, and give its start and end.")
        elif all(given):
            kind, gas, level = data["new"].split(":")
            new = self._timed("new", Window(0, 0, f"added-{secrets.token_hex(4)}", kind, gas, level))
            if kind == POINT:
                self.windows += points_in(new._replace(level=""), int(level))
            else:
                self.windows.append(
                    self.day.numbered(new, self.windows, keep_times=True) if kind == RUN else new
                )

    def save(self) -> None:
        services.confirm(self.day.record, self.user, self.windows, self.data.get("fingerprint", ""))
