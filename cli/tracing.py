"""How a translation and its trace are printed."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from .output import plain, show

if TYPE_CHECKING:
    from kb import Derivation, Evidence, Translation

_SHOWN_PARTS = 4


def quoted(example: "Evidence") -> str:
    """A pair, with the part that a template came from marked on each side."""
    sides = ((example.source, *example.source_span), (example.target, *example.target_span))
    return " → ".join(f"{text[:start]}«{text[start:end]}»{text[end:]}" for text, start, end in sides)


def summary(result: "Translation") -> dict[str, Any]:
    found = {
        "source": result.source,
        "translation": result.translation,
        "confidence": result.confidence,
        "templates": result.templates,
        "unknown": result.unknown,
        "words": [{"text": word.text, "confidence": word.confidence} for word in result.words if not result.withheld],
    }
    optional = {
        "alternatives": list(result.alternatives),
        "drafted_by": result.drafted_by,
        "draft_fault": result.draft_fault,
    }
    return found | {name: value for name, value in optional.items() if value}


def trace_json(result: "Translation") -> dict[str, Any]:
    def step_json(step: "Derivation") -> dict[str, Any]:
        names = (
            "tag",
            "start",
            "end",
            "source",
            "translation",
            "template",
            "reason",
            "features",
            "score",
            "scores",
            "rivals",
            "examples",
            "near_misses",
        )
        return {name: plain(getattr(step, name)) for name in names} | {"children": list(map(step_json, step.children))}

    return summary(result) | {
        "other_order": result.other_order or None,
        "trees": list(result.trees),
        "derivations": list(map(step_json, result.derivations)),
    }


def show_trace(result: "Translation", rivals: int, examples: int) -> None:
    show(result.source)
    show(f"{result.translation}   (confidence {result.confidence:.2f})")
    if result.drafted_by:
        show(f"Drafted by {result.drafted_by}.")
    if result.draft_fault:
        show(f"This is the chart's draft, not the model's: {result.draft_fault.rstrip('.')}.")
    if result.unknown:
        show(f"Unknown: {', '.join(result.unknown)}")
    if result.other_order:
        show(f"The order is in doubt; it may be: {result.other_order}")
    for tree, derivation in zip(result.trees, result.derivations, strict=True):
        show()
        show(tree)
        show()
        for line in _lines(derivation, "", "", rivals, examples):
            show(line)


def _lines(step: "Derivation", first: str, indent: str, rivals: int, examples: int) -> Iterator[str]:
    yield f"{first}{step.tag}  {step.source} → {step.translation or '(nothing)'}"
    bar = indent + ("│  " if step.children else "   ")
    if step.template:
        yield f"{bar}template  {step.template.notation}   [{step.template.id}, {step.template.origin}]"
    yield f"{bar}why       {step.reason}"
    for miss in step.near_misses:
        yield f"{bar}nearly    {miss.template.notation}   [{miss.template.id}]"
        yield f"{bar}          on “{miss.source}”: {miss.reason}"
    if step.features:
        features = (f"{name}={'|'.join(values)}" for name, values in step.features.items())
        yield f"{bar}features  {', '.join(features)}"
    if step.score is not None and step.rivals and rivals:
        yield f"{bar}score     {step.score:.1f} ({_parts(step.scores)})"
    for example in step.examples[:examples]:
        yield f"{bar}example   {quoted(example)}"
    for rival in step.rivals[:rivals]:
        named = f"   {rival.template.notation}   [{rival.template.id}]" if rival.template else ""
        yield f"{bar}rival     {rival.translation or '(nothing)'}{named}"
        if rival.score is not None:
            differences = {
                name: rival.scores.get(name, 0) - step.scores.get(name, 0) for name in {**step.scores, **rival.scores}
            }
            yield f"{bar}          score {rival.score:.1f}, against the winner: {_parts(differences)}"
        yield f"{bar}          {rival.reason}"
    for child in step.children:
        is_last = child is step.children[-1]
        yield from _lines(
            child,
            indent + ("└─ " if is_last else "├─ "),
            indent + ("   " if is_last else "│  "),
            rivals,
            examples,
        )


def _parts(scores: Mapping[str, float]) -> str:
    largest = sorted(scores, key=lambda name: -abs(scores[name]))[:_SHOWN_PARTS]
    return ", ".join(f"{name} {scores[name]:+.1f}" for name in largest if round(scores[name], 1)) or "no difference"
