from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Any, ClassVar, Literal

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views import View
from pydantic import BaseModel, Field, NonNegativeInt, ValidationError

from stacktest.accounts.requests import Request
from stacktest.calc.evaluation import Evaluation
from stacktest.calc.sheets import Sheet
from stacktest.editor import feedback
from stacktest.editor.edits import editing
from stacktest.editor.layout import Choices, Sheets
from stacktest.editor.models import SheetHolder
from stacktest.errors import Refusal


class Edit(BaseModel):
    path: str
    text: str
    was: Annotated[list[str], Field(max_length=200)]
    layout: NonNegativeInt
    goes_on: bool = False


class RowAction(BaseModel):
    kind: Literal["insert", "delete"]
    table: str
    row: NonNegativeInt
    layout: NonNegativeInt


class Message(BaseModel):
    """What the page sends: its edits, and the state of the record that it last saw."""

    version: int
    shape: str
    layout: NonNegativeInt
    edits: Annotated[list[Edit], Field(max_length=20_000)] = []
    action: RowAction | None = None


class SheetEditor(View):
    """GET gives the page; POST takes a `Message` and answers with what the page should now show.

    A subclass implements `find`. Its template includes `editor/_editor.html`.
    """

    template_name: ClassVar[str]
    panel_template: ClassVar[str] = ""  # beside the sheets; drawn afresh with each save
    titles: ClassVar[dict[str, str]] = {}  # the sheets to show, in order, each with its first heading
    folds: ClassVar[Sequence[str]] = ()  # sections that stay closed while they are empty
    imports_as: ClassVar[str] = ""  # the kind of record, for the import pages; empty if they do not serve it
    owner = "test"  # how the evaluation names this record in a `Source`

    request: Request
    holder: Any

    def find(self, **arguments: Any) -> SheetHolder:
        """The record, if this person may see it."""
        raise NotImplementedError

    def is_editable(self) -> bool:
        return True

    def evaluate(self) -> Evaluation | None:
        return None

    def sheet(self, root: str) -> Sheet:
        return self.holder.sheet(root)

    def shows(self, root: str, name: str) -> bool:
        return True

    def run_choices(self) -> Choices:
        return ()

    def figure_url(self) -> str:
        return ""

    def page_context(self) -> dict[str, Any]:
        return {}

    def panel_context(self) -> dict[str, Any]:
        return {}

    def get(self, request: Request, **arguments: Any) -> HttpResponse:
        self.holder = self.find(**arguments)
        sheets, state = self._present()
        context = self._form_context(sheets) | {"state": state}
        return render(request, self.template_name, self.page_context() | context)

    def post(self, request: Request, **arguments: Any) -> HttpResponse:
        self.holder = self.find(**arguments)
        try:
            message = Message.model_validate_json(request.body)
        except ValidationError:
            return JsonResponse({"refusal": "These entries could not be read."}, status=400)
        if not (message.edits or message.action) and message.version == self.holder.version:
            return JsonResponse({"unchanged": True})
        try:
            saved, in_step = self._apply(message)
        except Refusal as refusal:
            return JsonResponse({"refusal": str(refusal)}, status=409)
        sheets, state = self._present()
        state["saved"] = saved
        if state["shape"] != message.shape:
            state["form"] = render_to_string("editor/_sections.html", self._form_context(sheets))
            state["moves"] = self.holder.moves[message.layout :]
        elif not in_step:
            state["texts"] = sheets.texts()
        return JsonResponse(state)

    def _apply(self, message: Message) -> tuple[list[dict[str, Any]], bool]:
        """What became of each edit, and whether the page had seen every earlier change."""
        saved: list[dict[str, Any]] = []
        if not (message.edits or message.action):
            return saved, False
        with editing(self.holder, self.request.user) as sheets:
            in_step = message.version == self.holder.version
            for edit in message.edits:
                outcome = sheets.type_in(edit.path, edit.text, edit.was, edit.layout, edit.goes_on)
                saved.append({"text": outcome} if isinstance(outcome, str) else {"conflict": asdict(outcome)})
            if action := message.action:
                if action.layout != len(self.holder.moves) or (action.kind == "delete" and not in_step):
                    raise Refusal("This sheet has just changed. Look at the row, then try again.")
                change = sheets.insert_row if action.kind == "insert" else sheets.delete_row
                change(action.table, action.row)
        return saved, in_step and all(edit.layout == message.layout for edit in message.edits)

    def _present(self) -> tuple[Sheets, dict[str, Any]]:
        evaluation = self.evaluate()
        sheets = Sheets(self.holder, {root: self.sheet(root) for root in self.titles}, self.shows)
        context = {"evaluation": evaluation, "figure_url": self.figure_url(), "owner": self.owner}
        panel = self.panel_template and render_to_string(self.panel_template, context | self.panel_context())
        return sheets, {
            "version": self.holder.version,
            "layout": len(self.holder.moves),
            "shape": sheets.shape(),
            "hidden": sheets.inapplicable(),
            "marks": feedback.marks(self.holder, evaluation, self.owner),
            "beside": feedback.row_figures(evaluation, self.owner),
            "figure_url": context["figure_url"],
            "panel": panel,
        }

    def _form_context(self, sheets: Sheets) -> dict[str, Any]:
        import_url = self.imports_as and reverse("imports:start", args=[self.imports_as, self.holder.pk])
        sections = sheets.sections(self.titles, self.run_choices(), self.folds)
        return {"sections": sections, "editable": self.is_editable(), "import_url": import_url}
