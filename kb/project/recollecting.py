"""What a base remembers of translations that the state has not seen, as after a plain `translate` or `import`."""

from ..api.recollection import recollected
from ..formats.units import DRAFT
from ..store.database import Database
from .state import CHART
from .survey import Survey


def recollect(db: Database, survey: Survey) -> None:
    """Mark the survey's new translations as drafts or stale, where the base knows them to be so."""
    found = {}
    for sheet in survey.sheets:
        new = {form.unit.id: form.fact for entry in sheet.entries for form in entry.forms if form.is_new}
        for unit in recollected(db, sheet.document, sheet.document.units) if new else ():
            if (fact := new.get(unit.id)) and unit.state == DRAFT and unit.is_stale:
                found[fact] = fact._replace(source=unit.previous_source or "")
            elif fact and unit.state == DRAFT:
                found[fact] = fact._replace(draft=CHART, confidence=unit.confidence)
    if found:
        survey.judge([found.get(fact, fact) for fact in survey.facts()])
