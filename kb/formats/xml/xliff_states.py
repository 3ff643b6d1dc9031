"""What XLIFF 1.2 and 2.x, Trados, memoQ and Phrase say of a segment's state, and how each is told a new one."""

from collections.abc import Iterable

from .editing import XmlEditor
from .parsing import Element

OWN_SUB_STATE = "calque:needs-review"
SDL = "{http://sdl.com/FileTypes/SdlXliff/1.0}"
PHRASE = "{http://www.memsource.com/mxlf/2.0}"
_MEMOQ = "{MQXliff}"
_SDL_CONFIRMED = ("Translated", "ApprovedTranslation", "ApprovedSignOff")
_MEMOQ_UNCONFIRMED = (
    "NotStarted",
    "PreTranslated",
    "PartiallyEdited",
    "AssembledFromFragments",
    "MachineTranslated",
    "Rejected",
)
# The qualifiers of a target that no person has given for this very source.
_UNTRUSTED = ("rejected-", "fuzzy-match", "id-match", "mt-suggestion", "tm-suggestion", "leveraged-mt")
_CONFIRMED = ("translated", "signed-off", "final")


def is_locked_1(unit: Element, target: Element | None) -> bool:
    return (
        unit.get(f"{_MEMOQ}locked") in ("locked", "true")
        or unit.get(f"{PHRASE}locked") in ("true", "1")
        or (target is not None and target.get("state") in ("final", "signed-off"))
    )


def awaits_review_1(unit: Element, target: Element | None) -> bool:
    """A tool's own record counts first, then approval, then the state, and last where the target came from."""
    state, qualifier = ("" if target is None else target.get(name, "") for name in ("state", "state-qualifier"))
    if (level := unit.get(f"{PHRASE}confirmed")) is not None:
        return level in ("0", "false", "")
    if unit.get(f"{_MEMOQ}status") in _MEMOQ_UNCONFIRMED:
        return True
    if unit.get("approved") == "yes":
        return False
    if state.startswith(("new", "needs-")) or (not state and unit.get("approved") == "no"):
        return True
    # The qualifier of a match outlives its confirmation, but a rejection comes after the state was set.
    if state in _CONFIRMED:
        return state == "translated" and qualifier.startswith("rejected-")
    return qualifier.startswith(_UNTRUSTED)


def awaits_review_2(segment: Element) -> bool:
    state, sub_state = segment.get("state"), segment.get("subState", "")
    # An editor that confirms a segment may leave Calque's own mark behind.
    is_stale = bool(state) and sub_state == OWN_SUB_STATE
    return state == "initial" or ("needs-review" in sub_state and not is_stale)


def is_confirmed_in_trados(record: Element) -> bool:
    return record.get("conf") in _SDL_CONFIRMED


def target_state_1(is_reviewed: bool) -> dict[str, str | None]:
    """The attributes of a `<target>`. None takes one away."""
    if is_reviewed:
        return {"state": "translated", "state-qualifier": None}
    return {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"}


def mark_segment_2(editor: XmlEditor, segment: Element, is_reviewed: bool) -> None:
    state, sub_state = ("reviewed", None) if is_reviewed else ("initial", OWN_SUB_STATE)
    editor.set(segment, {"state": state, "subState": sub_state})


def mark_tools(
    editor: XmlEditor, unit: Element, is_reviewed: bool, records: Iterable[tuple[Element | None, bool]]
) -> None:
    """Bring into line the records that tools trust over a target's state. Trados has one for each segment."""
    for name, draft, reviewed in (
        ("approved", "no", "yes"),
        (f"{PHRASE}confirmed", "0", "1"),
        (f"{_MEMOQ}status", unit.get(f"{_MEMOQ}status"), "ManuallyConfirmed"),
    ):
        if unit.get(name) is not None:
            editor.set(unit, {_as_written(unit, name): reviewed if is_reviewed else draft})
    for record, is_confirmed in records:
        if record is not None:
            made = {"conf": "Draft", "origin": "mt", "origin-system": "Calque"}
            editor.set(record, {"conf": "Translated"} if is_confirmed else made)


def _as_written(element: Element, name: str) -> str:
    """An attribute's name with the prefix that the file gives its namespace."""
    namespace, _, local = name[1:].rpartition("}")
    return next((f"{prefix}:{local}" for prefix, uri in element.nsmap.items() if prefix and uri == namespace), name)
