"""Spares Calque's own processes the libraries that spaCy imports and no parser needs.

They take longer to load than all the rest: `import spacy` takes 3.3 s with PyTorch installed, 1.1 s without it, and
0.8 s with an empty module in the place of spaCy's own commands. A program that calls Calque may want them, so it is
left alone.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_FRAMEWORKS = ("torch", "tensorflow")
_SPACY_COMMANDS = ("spacy.cli", "spacy.cli.info")


def keep_imports_lean() -> None:
    if not any(isinstance(each, _Finder) for each in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name in _SPACY_COMMANDS and not _has_plug_ins():
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        if name in _FRAMEWORKS and _is_thinc_looking_for(name) and not _has_plug_ins():
            raise ModuleNotFoundError(name=name)
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["info"] = None


def _is_thinc_looking_for(framework: str) -> bool:
    return "thinc.compat" in sys.modules and not hasattr(sys.modules["thinc.compat"], f"has_{framework}")


def _has_plug_ins() -> bool:
    """Whether some package adds components to spaCy, as those that run transformers do."""
    from catalogue import AVAILABLE_ENTRY_POINTS

    return bool(AVAILABLE_ENTRY_POINTS.select(group="spacy_factories"))
