"""The public API: all that the command line and the terminal UI call."""

from importlib import resources

from .api.importing import ImportReport
from .api.previewing import Previewing
from .api.reviewing import Reviewing
from .api.standalone import Standalone
from .formats.records import ReadOptions
from .grammar.derivation import Translation
from .serve.serving import Serving

_DEMO_SENTENCES = 10


class KnowledgeBase(Previewing, Serving, Reviewing, Standalone):
    """One SQLite file of examples and templates, and everything that can be done with it.

    Use it in a `with` block, or call `close`. Its methods may be called from any thread.
    """

    def demo(self) -> tuple[ImportReport, list[Translation]]:
        """Learn the starter corpus, and explain some sentences that are not in it."""
        fixtures = resources.files("kb.fixtures")
        with resources.as_file(fixtures / "starter.tsv") as starter:
            report = self.import_files(starter, options=ReadOptions(source="en", target="zh"))
        unseen = (fixtures / "unseen.tsv").read_text(encoding="utf-8").splitlines()
        return report, [self.explain(line.split("\t")[0]) for line in unseen[:_DEMO_SENTENCES]]
