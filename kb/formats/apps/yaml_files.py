"""YAML locale files, as Rails keeps them. Only the parser's events are read, so no object is ever built."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import yaml

from ..units import NOTE_START
from .resource import MAX_DEPTH, Changes, EntryChange, Span, Splice, unicode_escapes
from .suffixed_plurals import SuffixedPlurals
from .tree import Id, Key, NewNode, TreeNode

_TEXT, _NULL = "tag:yaml.org,2002:str", "tag:yaml.org,2002:null"
_RESOLVER = yaml.resolver.Resolver()
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")
# Ruby reads more words and numbers as values than the YAML standard does.
_NOT_PLAIN = re.compile(r"\A(?![^\W\d])|\A(?i:y|n|yes|no|on|off|true|false|null)\Z|: |:\Z| #|\s\Z")
_FLOW = "flow"
MAX_REPEATED = 100_000


class Yaml(SuffixedPlurals):
    has_zero = True
    # The file whose style is followed where this one shows none.
    model: "Yaml | None" = None

    @cached_property
    def root(self) -> TreeNode:
        self._anchors: dict[str, TreeNode] = {}
        self._repeated = 0
        events = yaml.parse(self.text, yaml.SafeLoader)
        try:
            roots = [self._node(event, events, 1) for event in events if isinstance(event, yaml.NodeEvent)]
        except yaml.MarkedYAMLError as error:
            at = error.problem_mark.index if error.problem_mark else 0
            raise self.error(f"not valid YAML ({error.problem})", at) from None
        except yaml.reader.ReaderError as error:
            raise self.error("not valid YAML (a control character)", error.position) from None
        except (ValueError, OverflowError):
            raise self.error("not valid YAML (an escape names no character)", 0, "mend the escape") from None
        if len(roots) > 1:
            raise self.error("it holds several YAML documents", roots[1].start, "keep one in each file")
        return roots[0] if roots else TreeNode(len(self.text), len(self.text), len(self.text), is_null=True)

    @property
    def needs_one(self) -> bool:  # type: ignore[override]
        """True for Rails, whose files open with their language."""
        return bool(self.language_key)

    @property
    def opens_with_language(self) -> bool:
        return True

    def create(self, changes: Changes, locale: str) -> str:
        heading = self.text[: self.line_start(self.root.start)]
        target = Yaml(heading, self.name, locale, is_source=False, encoding=self.encoding)
        target.newline = self.newline
        return target.update(self, changes, even_empty=True)

    def update(self, source: Any, changes: Changes, even_empty: bool = False) -> str:
        self.model = source
        if not self.root.is_null or not (changes or even_empty):
            return super().update(source, changes)
        top = self.additions(source, changes)
        if source.language_key:
            top = NewNode(children={self.language: top if top.is_wanted else NewNode(markup="{}")})
        lines = self._lines(top.wanted(), "").lstrip("\n") + "\n"
        end = len(self.text)
        is_written = self.root.end > self.root.value_start
        return self.spliced(
            [(self.root.start if is_written else end, end, "\n" * (self.indentation(end) != "") + lines)]
        )

    def insertion(self, parent: TreeNode, after: TreeNode | None, members: dict[Key, NewNode]) -> list[Splice]:
        first = next(iter((parent.children or {}).values()))
        if parent.style == _FLOW:
            added = self._flow(NewNode(children=members))[1:-1]
            return [(after.end, after.end, f", {added}") if after else (first.start, first.start, f"{added}, ")]
        lines = self._lines(members, " " * (first.start - self.line_start(first.start)))
        if after or parent is not self.root:
            at = self.line_end(after.end if after else parent.start)
            return [(at, at, lines)]
        at = self.line_start(first.mark[0] if first.mark else first.start)
        return [(at, at, f"{lines[1:]}\n")]

    def replacement(self, node: TreeNode, new: NewNode) -> list[Splice]:
        indent = self.indentation(node.start)
        if node is self.root:
            return [(node.start, node.end, self._lines(new.wanted(), "")[1:])]
        if not new.children or indent is None:
            space = " " * (node.value_start == node.end)
            is_inline = indent is None or new.children or node.style == _FLOW or not node.key_markup
            return [(node.value_start, node.end, space + (self._flow(new) if is_inline else self._scalar(new)))]
        start = node.start + len(self.text[node.start : node.value_start].rstrip())
        line_end = self.line_end(node.end)
        return [(start, node.end, ""), (line_end, line_end, self._lines(new.wanted(), indent + self._step))]

    def marking(self, node: TreeNode, note: str | None) -> list[Splice]:
        indent = self.indentation(node.start)
        comment = f"# {note}\n{indent}" if note and indent is not None else ""
        return [(*(node.mark or (node.start, node.start)), comment)]

    def unaliasing(self, parent: TreeNode, key: Key, new: NewNode) -> list[Splice]:
        node = (parent.children or {})[key]
        if _follows_anchor(node, new):
            return []
        whole = self._written_out(node, new)
        if key != "<<" and self.text.startswith("<<", node.start):
            return self.insertion(parent, node, {key: whole})
        return (self.marking(node, new.change.note) if new.change else []) + self.replacement(node, whole)

    def _written_out(self, node: TreeNode, new: NewNode) -> NewNode:
        """What an alias repeats, with changes, and with the marks of the drafts that it keeps."""
        if new.is_wanted and not (new.children and node.children):
            return new
        own = {
            key: self._written_out(each, new.children.get(key, NewNode()))
            for key, each in (node.children or {}).items()
        }
        own |= {key: each for key, each in new.wanted().items() if key not in own}
        mark = node.mark and EntryChange({}, self.text[slice(*node.mark)].strip("# \t\r\n"))
        markup = None if own or node.text is not None else node.markup(self.text)
        return NewNode(node, node.text, markup, own, new.change or mark)

    def _lines(self, members: dict[Key, NewNode], indent: str) -> str:
        """Members in block style, with a line break before each line."""
        lines = []
        for key, new in members.items():
            lines += [f"\n{indent}# {new.change.note}"] if new.change and new.change.note else []
            if isinstance(key, Id):
                lines.append(f"\n{indent}- {self._lines(new.wanted(), indent + '  ').lstrip()}")
                continue
            lines.append(f"\n{indent}-" if isinstance(key, int) else f"\n{indent}{self._key(key, new)}:")
            lines.append(self._lines(new.wanted(), indent + self._step) if new.children else f" {self._scalar(new)}")
        return "".join(lines)

    def _flow(self, new: NewNode) -> str:
        if not new.children:
            return self._quoted(new.text) if new.text is not None else new.markup or "null"
        if new.is_list:
            return f"[{', '.join(map(self._flow, new.wanted().values()))}]"
        members = (f"{self._quoted(str(key))}: {self._flow(child)}" for key, child in new.wanted().items())
        return f"{{{', '.join(members)}}}"

    def _key(self, key: str, new: NewNode) -> str:
        """As the source spells it, since `yes` and `"yes"` are different keys."""
        if new.model and new.model.key_markup and key not in ("zero", "one", "two", "few", "many"):
            spelled = new.model.key_markup
            if key in spelled and "\n" not in spelled:
                return spelled
        return key if _is_plain(key) else self._quoted(key)

    def _scalar(self, new: NewNode) -> str:
        if new.text is None:
            return new.markup or "null"
        style = self._usual_quote if self._usual_quote is not None else new.model and new.model.style
        if self._is_writable(new.text):
            if not style and _is_plain(new.text):
                return new.text
            if style == "'":
                return "'{}'".format(new.text.replace("'", "''"))
        return self._quoted(new.text)

    def _is_writable(self, text: str) -> bool:
        return not _UNPRINTABLE.search(text) and (text.isascii() or self.encoding.startswith("utf"))

    def _quoted(self, text: str) -> str:
        markup = _UNPRINTABLE.sub(lambda found: unicode_escapes(found[0]), json.dumps(text, ensure_ascii=False))
        if self.encoding.startswith("utf"):
            return markup
        return re.sub("[^\0-\x7f]", lambda found: f"\\U{ord(found[0]):08x}", markup)

    @cached_property
    def _usual_quote(self) -> str | None:
        styles = Counter(leaf.style or "" for _, leaf in self.root.leaves(()) if leaf.text)
        return styles.most_common(1)[0][0] if styles else None

    @cached_property
    def _step(self) -> str:
        maps = (node for node in (self.root.children or {}).values() if node.children and not node.is_list)
        indents = (self.indentation(next(iter((node.children or {}).values())).start) for node in maps)
        return next(filter(None, indents), self.model._step if self.model else "  ")

    def _node(self, event: Any, events: Iterator[Any], depth: int) -> TreeNode:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self.error(f"the alias *{event.anchor} has no whole anchor before it", start)
            return self._repeat(self._anchors[event.anchor], start, end, depth)
        node = self._value(event, events, depth)
        if event.anchor:
            self._anchors[event.anchor] = node
            # Another value is written after the anchor, which its aliases still need.
            anchor = re.compile(rf"&{re.escape(event.anchor)}[ \t]*").match(self.text, start, node.end)
            node.value_start = anchor.end() if anchor else start
        return node

    def _repeat(self, node: TreeNode, start: int, end: int, depth: int) -> TreeNode:
        self._repeated += 1
        if self._repeated > MAX_REPEATED or depth > MAX_DEPTH:
            problem = f"its aliases repeat over {MAX_REPEATED:,} values, or nest over {MAX_DEPTH} deep"
            raise self.error(problem, start, "write fewer of them")
        children = node.children and {
            key: self._repeat(each, start, end, depth + 1) for key, each in node.children.items()
        }
        return replace(
            node,
            start=start,
            value_start=start,
            end=end,
            children=children,
            mark=node.mark,
            original=node.original or node,
        )

    def _value(self, event: Any, events: Iterator[Any], depth: int) -> TreeNode:
        start, end = event.start_mark.index, event.end_mark.index
        if event.tag not in (None, "!", _TEXT, "tag:yaml.org,2002:map", "tag:yaml.org,2002:seq"):
            raise self.error(f"it has the tag {event.tag}, and no object is ever built", start, "remove the tag")
        if isinstance(event, yaml.ScalarEvent):
            return self._scalar_node(event, start, end)
        if depth > MAX_DEPTH:
            raise self.error(f"its values nest over {MAX_DEPTH} deep", start, "flatten it")
        is_list = isinstance(event, yaml.SequenceStartEvent)
        children: dict[Key, TreeNode] = {}
        while not isinstance(following := next(events), yaml.CollectionEndEvent):
            child = self._node(following, events, depth + 1)
            key: Key = len(children)
            if not is_list:
                if child.children is not None or child.original:
                    raise self.error("a key is not plain text", child.start)
                name, child, key = child, self._node(next(events), events, depth + 1), following.value
                child.start, child.key_markup = name.start, self.text[name.start : name.end]
                child.mark = self._mark(name.start)
            elif (
                child.children
                and (dash := self.text.rfind("-", self.line_start(child.start), child.start)) >= 0
                and not event.flow_style
            ):
                child.start, child.mark = dash, self._mark(dash)
            end = child.end
            merged = list((child.children or {}).values()) if child.is_list else [child]
            if key == "<<" and not following.style and merged and all(each.original for each in merged):
                for own, each in (item for mapping in merged for item in (mapping.children or {}).items()):
                    children.setdefault(own, replace(each, start=child.start, end=end) if each.original else each)
            else:
                children[key] = child
        style = _FLOW if event.flow_style else None
        end = following.end_mark.index if style else end
        return TreeNode(start, start, end, children=children, is_list=is_list, style=style)

    def _scalar_node(self, event: Any, start: int, end: int) -> TreeNode:
        markup = self.text[start:end]
        if event.style in ("|", ">"):
            # The blank lines after a block are part of it only if it has a `+`.
            keeps = "+" in markup.split()[0]
            end = start + len(re.sub(r"\r?\n[ \t]*\Z", "", markup) if keeps else markup.rstrip())
        is_plain = not event.style and not event.tag
        tag = _RESOLVER.resolve(yaml.ScalarNode, event.value, (True, False)) if is_plain else _TEXT
        # Ruby reads `:name` as a symbol, which Rails takes for another key.
        is_text = tag == _TEXT and not (is_plain and event.value.startswith(":"))
        return TreeNode(
            start, start, end, text=event.value if is_text else None, is_null=tag == _NULL, style=event.style
        )

    def _mark(self, start: int) -> Span | None:
        line = self.line_start(start)
        above = self.line_start(line - 1) if line else line
        comment = re.match(rf"[ ]*(#) *{NOTE_START}", self.text[above:line])
        return (above + comment.start(1), start) if comment and self.indentation(start) is not None else None


def _follows_anchor(node: TreeNode | None, new: NewNode, is_draft: bool = False) -> bool:
    """Whether an alias can stay: it has these texts already, or they are drafts of what the source repeats too."""
    is_draft = bool(new.change.note) if new.change else is_draft
    if node and new.children:
        return all(_follows_anchor(node.at([key]), each, is_draft) for key, each in new.wanted().items())
    return bool(node and (node.text == new.text or (is_draft and new.model and new.model.original)))


def _is_plain(text: str) -> bool:
    return not _NOT_PLAIN.search(text) and not _UNPRINTABLE.search(text)
