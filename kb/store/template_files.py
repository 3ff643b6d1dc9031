"""Which templates each loaded file gave, so that loading it again can replace them."""

import json
from collections.abc import Sequence

from .database import Database
from .edits import Journal


def read(db: Database) -> dict[str, list[str]]:
    """The notations, by file."""
    rows = db.run("SELECT file, templates FROM template_files WHERE json_valid(templates) ORDER BY id")
    return {file: list(map(str, found)) for file, text in rows if isinstance(found := json.loads(text), list)}


def save(journal: Journal, file: str, notations: Sequence[str]) -> None:
    """A file that gives no template is forgotten."""
    row_id = journal.db.value("SELECT id FROM template_files WHERE file = ?", [file])
    text = json.dumps(list(notations), ensure_ascii=False)
    if row_id and notations:
        journal.update("template_files", row_id, templates=text)
    elif row_id:
        journal.delete("template_files", row_id)
    elif notations:
        journal.insert("template_files", file=file, templates=text)
