"""Forms that change stored values, without undoing what someone else saved since the page was opened."""

import json
import zlib
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.choices import flatten_choices
from django.utils.html import format_html
from django.utils.safestring import SafeString

SHOWN = "shown_values"


class MergingForm(forms.Form):
    """The page carries a checksum of each value that it showed, so saving is a three-way merge.

    A field left alone keeps what is stored now. One that both people changed gets an error that quotes the
    other's value, and a second save replaces it. `_form.html` renders `shown_values`; another template must.
    """

    merges_fields = True  # False where the fields only make sense together, as a limit and its unit do

    def shown_values(self) -> SafeString:
        checksums = {field.html_name: _checksum(field, field.initial) for field in self._merged_fields()}
        return format_html('<input type="hidden" name="{}" value="{}">', SHOWN, json.dumps(checksums))

    def full_clean(self) -> None:
        conflicts = self._merge()
        super().full_clean()
        for field in conflicts:
            self.add_error(
                field.name,
                f"Someone else has {_change_to(field)} since you opened this page. Nothing of yours is saved "
                "yet. Enter what should stand, and save again.",
            )

    def _merged_fields(self) -> list[forms.BoundField]:
        unmerged = (forms.FileInput, forms.PasswordInput, forms.HiddenInput)
        return [each for each in self if not (each.field.disabled or isinstance(each.field.widget, unmerged))]

    def _merge(self) -> list[forms.BoundField]:
        """Puts the stored values in the fields that were left alone, and gives those in conflict."""
        if not isinstance(self.data, QueryDict) or not (shown := _shown_in(self.data)):
            return []
        self.data = data = self.data.copy()
        conflicts = []
        for field in self._merged_fields():
            mine, stored = _checksum(field, field.data), _checksum(field, field.initial)
            before = shown.get(field.html_name)
            if stored in (before, mine):
                continue
            if (mine == before and self.merges_fields) or (before is None and field.html_name not in data):
                data.setlist(field.html_name, _as_posted(field, field.initial))
            elif before is not None and field.field.has_changed(field.initial, field.data):
                conflicts.append(field)
        return conflicts


class MergingModelForm(MergingForm, forms.ModelForm):
    pass


def _shown_in(data: QueryDict) -> dict[str, Any]:
    """One page may post several forms together."""
    try:
        return {name: value for each in data.getlist(SHOWN) for name, value in json.loads(each).items()}
    except (ValueError, AttributeError):
        return {}


def _as_posted(field: forms.BoundField, value: Any) -> list[str]:
    """What a browser sends for a field that shows this value."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if widget.check_test(value) else []
    shown = widget.format_value(field.field.prepare_value(value))
    texts = shown if isinstance(shown, list) else [shown]
    return sorted(str(text).replace("\r\n", "\n").strip() for text in texts if text not in (None, ""))


def _checksum(field: forms.BoundField, value: Any) -> int:
    texts, widget = _as_posted(field, value), field.field.widget
    if not texts and type(widget) is forms.Select:  # with nothing chosen, a browser sends the first choice
        texts = list(_choices(widget))[:1]
    return zlib.crc32(json.dumps([text for text in texts if text]).encode())


def _choices(widget: forms.widgets.ChoiceWidget) -> dict[str, str]:
    choices: Any = flatten_choices(widget.choices)
    return {str(value): str(label) for value, label in choices}


def _change_to(field: forms.BoundField) -> str:
    texts = _as_posted(field, field.initial)
    if isinstance(field.field.widget, forms.widgets.ChoiceWidget):
        labels = _choices(field.field.widget)
        texts = [labels.get(text, text) for text in texts]
    return f"saved “{', '.join(texts)}” here" if any(texts) else "emptied this field"
