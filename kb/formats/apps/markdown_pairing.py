"""Which blocks of a page and of its translation belong together, which are missing, and which are in doubt."""

import re
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from rapidfuzz.distance import Indel, LCSseq

from .block_alignment import IMPOSSIBLE, BlockAlignment, align_blocks
from .block_likeness import Likeness, Shape, Translations
from .markdown_inline import landmarks, words_of
from .markdown_page import FRONT_MATTER, Block, Page

_SURE = 0.9
_POSSIBLE = 0.05
# The chance of a gap on a page that has shown nothing yet, and how many blocks that belief is worth.
_USUAL_GAP, _USUAL_GAP_BLOCKS = 0.06, 20
# Logs of odds.
_REMEMBERED, _SAME_CODE, _OTHER_KIND, _OTHER_SIZE = 25.0, 5.0, -6.0, -3.0
_JOINED_ITEMS = -3.0
_MOVED, _PERHAPS_MOVED = 6.0, 1.0
_MOST_MOVES_TRIED = 100_000

BlockPair = tuple[int, int]
Gap = tuple[list[int], list[int]]


def comparable(text: str) -> str:
    """A text without what writing it may change: its wrapping, and the anchors that its links name."""
    return unicodedata.normalize("NFC", " ".join(re.sub(r"""(?<=[("'])#[^\s()"']++""", "#", text).split()))


class Pairing:
    """Blocks are named by their numbers. `known` are sources with their translations, as the page once had them."""

    def __init__(
        self, source: Page, target: Page, known: Sequence[tuple[str, str]], translations: Translations | None
    ) -> None:
        self._source, self._target, self._translations = source, target, translations
        self.partners: dict[int, int] = {}
        self.moved: set[int] = set()
        """The source blocks whose partners are out of order."""
        self.doubtful: set[int] = set()
        self.missing: dict[int, int] = {}
        """For each source block that the translation lacks, the block that it would follow there, or -1."""
        self.known: dict[str, list[tuple[str, str]]] = {}
        """The known pairs, by their `comparable` translations."""
        for pair in known:
            self.known.setdefault(comparable(pair[1]), []).append(pair)
        self._earlier = {comparable(text): comparable(translation) for text, translation in known}
        self._texts = [[comparable(block.text) for block in page.blocks] for page in (source, target)]
        self._made_from = [self._sources_of(block) for block in target.blocks]
        self._present = Counter(self._texts[0])
        self._absent: dict[int, float] = {}
        self._pair_remembered()
        self._pair_in_order()
        self._pair_moved()
        for before, gap in list(self._gaps()):
            self._settle(before, *gap)

    @cached_property
    def _likeness(self) -> Likeness:
        shapes = (
            [Shape(words_of(block.text), landmarks(block.text)) for block in page.blocks]
            for page in (self._source, self._target)
        )
        return Likeness(next(shapes), next(shapes), self._translations)

    @cached_property
    def _untranslated(self) -> set[int]:
        return set(filter(self._likeness.is_untranslated, range(len(self._target.blocks))))

    def _sources_of(self, block: Block) -> set[str]:
        """What a translated block is known to have been made from."""
        pairs = [self.known.get(comparable(each.text), []) for each in block.prose]
        if len(pairs) == 1:
            return {comparable(source) for source, _ in pairs[0]}
        return {comparable(" ".join(each[0][0] for each in pairs))} if pairs and all(pairs) else set()

    def _pair_remembered(self) -> None:
        """Pair the known translations that occur once. Those outside the longest run in order count as moved."""
        places = {text: i for i, text in enumerate(self._texts[0]) if self._present[text] == 1}
        claims = Counter(text for texts in self._made_from for text in texts)
        found = sorted(
            (places[text], j)
            for j, texts in enumerate(self._made_from)
            for text in texts
            if len(texts) == claims[text] == 1 and text in places
        )
        ours, theirs = self._source.blocks, self._target.blocks
        if all(blocks and blocks[0].kind == FRONT_MATTER for blocks in (ours, theirs)):
            found = [(0, 0), *(pair for pair in found if all(pair))]
        elif len(ours) == len(theirs) == 1 and ours[0].kind == theirs[0].kind:
            found = [(0, 0)]  # there is no other that it could be
        self.partners = dict(found)
        self.moved = set(self.partners) - {i for i, _ in _longest_in_order(found)}

    def _pair_in_order(self) -> None:
        """Align the unpaired blocks twice. The first pass learns the page's words, lengths and rate of gaps."""
        gaps = [gap for _, gap in self._gaps() if all(gap)]
        chance, rough = _USUAL_GAP, dict[int, BlockAlignment]()
        for is_last in (False, True):
            found: list[BlockPair] = []
            for at, (sources, targets) in enumerate(gaps):
                if not (alignment := align_blocks(sources, targets, self._odds, chance, rough.get(at))):
                    self.doubtful.update(sources)
                    continue
                rough[at] = alignment
                self._absent |= alignment.absent
                found += [(i, j) for (i, j), each in alignment.pairs.items() if each > self._enough(j)]
            if found and not is_last:
                self._likeness.calibrate(found)
                self._likeness.learn_words(sorted([*found, *self.partners.items()]))
                jumps = sum(i - h != 1 or j - g != 1 for (h, g), (i, j) in pairwise(sorted(found)))
                chance = min(0.2, (jumps / 2 + _USUAL_GAP * _USUAL_GAP_BLOCKS) / (len(found) + _USUAL_GAP_BLOCKS))
        self.partners |= found

    def _enough(self, j: int) -> float:
        """The probability needed to pair a block. A known translation needs less, as it will only be stale."""
        return 0.5 if self._made_from[j] else _SURE

    def _pair_moved(self) -> None:
        """Two blocks that are left over are a pair if each is plainly the other's best, wherever they are."""
        taken = set(self.partners.values())
        sources = [i for i, block in enumerate(self._source.blocks) if block.prose and i not in self.partners]
        targets = [j for j, block in enumerate(self._target.blocks) if block.prose and j not in taken]
        if len(sources) * len(targets) > _MOST_MOVES_TRIED:
            return
        scored = sorted(((self._odds([i], [j]), i, j) for i in sources for j in targets), reverse=True)
        gap_of = {(side, each): before for before, gap in self._gaps() for side in (0, 1) for each in gap[side]}
        seen: set[BlockPair] = set()
        for odds, i, j in scored:
            if odds < _PERHAPS_MOVED:
                break
            is_best = not seen.intersection([(0, i), (1, j)]) or (odds >= _REMEMBERED and self._made_from[j])
            if i not in self.partners and j not in taken:
                # Beside its partner a block had its chance, and may be half of what the translator joined.
                is_elsewhere = gap_of[0, i] != gap_of[1, j] and self._absent.get(i, 1) > _SURE
                if is_best and odds >= _MOVED and (is_elsewhere or self._made_from[j]):
                    self.partners[i] = j
                    self.moved.add(i)
                    taken.add(j)
                elif not self._made_from[j] and (1, j) not in seen:
                    self.doubtful.add(i)
            seen |= {(0, i), (1, j)}
        self.doubtful -= set(self.partners)

    def _gaps(self) -> Iterator[tuple[int, Gap]]:
        """The unpaired blocks between each two pairs that are in order, with the target block before them."""
        ordered = sorted(pair for pair in self.partners.items() if pair[0] not in self.moved)
        taken = set(self.partners.values())
        for (h, g), (i, j) in pairwise([(-1, -1), *ordered, (len(self._source.blocks), len(self._target.blocks))]):
            sources = [each for each in range(h + 1, i) if each not in self.partners]
            yield g, (sources, [each for each in range(g + 1, j) if each not in taken])

    def _settle(self, after: int, sources: list[int], targets: list[int]) -> None:
        """A block is missing only if none of the translator's unpaired blocks near it may be its translation."""
        ours, theirs = self._source.blocks, self._target.blocks
        prose = [i for i in sources if ours[i].prose]
        strangers = [j for j in targets if theirs[j].prose and not self._made_from[j]]
        if strangers:
            possible = [i for i in prose if self._absent.get(i, 1) < 1 - _POSSIBLE]
            if len(prose) <= len(strangers) + 1:
                possible = prose
            if possible:
                self.doubtful.update(i for i in prose if possible[0] <= i <= possible[-1])
        bare = [i for i in sources if not ours[i].prose], [j for j in targets if not theirs[j].prose]
        self.partners |= self._pair_bare(*bare)
        is_clear = not self.doubtful.intersection(prose)
        for i in sources:
            if i in self.partners:
                after = max(after, self.partners[i])
            elif i in self.doubtful:
                after = max([after, *strangers[-1:]])
            elif ours[i].prose or is_clear or not strangers:
                self.missing[i] = after

    def _pair_bare(self, sources: list[int], targets: list[int]) -> dict[int, int]:
        """Blocks without prose, such as the ends of two admonitions, may be alike: any of them will do."""
        kinds = [self._source.blocks[i].kind for i in sources], [self._target.blocks[j].kind for j in targets]
        frames = (
            [self._source.frame(self._source.blocks[i]) for i in sources],
            [self._target.frame(self._target.blocks[j]) for j in targets],
        )
        if len(sources) * len(targets) > _MOST_MOVES_TRIED:
            return {}
        by_frame, by_kind = (
            {
                sources[run.a + at]: targets[run.b + at]
                for run in LCSseq.editops(*names).as_matching_blocks()
                for at in range(run.size)
            }
            for names in (frames, kinds)
        )
        return max(by_frame, by_kind, key=len)

    def _odds(self, sources: Sequence[int], targets: Sequence[int]) -> float:
        i, j = sources[0], targets[0]
        ours, theirs = self._source.blocks[i], self._target.blocks[j]
        if len(sources) + len(targets) > 2:
            others = self._source.blocks[sources[-1]], self._target.blocks[targets[-1]]
            is_prose = all(block.kind == ours.kind and block.prose for block in (ours, theirs, *others))
            is_known = self._made_from[j] or self._made_from[targets[-1]]
            is_item = " li " in f" {ours.kind} "
            return (
                self._likeness.odds(sources, targets) + _JOINED_ITEMS * is_item
                if is_prose and not is_known and self._untranslated.isdisjoint(targets)
                else IMPOSSIBLE
            )
        is_same_kind = ours.kind == theirs.kind
        if not ours.prose or not theirs.prose:
            if not is_same_kind or ((ours.prose or theirs.prose) and ours.kind.endswith("inline")):
                return IMPOSSIBLE
            if ours.prose or theirs.prose:
                return _OTHER_SIZE
            return _SAME_CODE if self._source.frame(ours) == self._target.frame(theirs) else 0.0
        is_same_size = len(ours.prose) == len(theirs.prose)
        if not is_same_kind and (ours.label != theirs.label or not is_same_size):
            return IMPOSSIBLE
        shape = _OTHER_KIND if not is_same_kind else _SAME_CODE if ours.label else 0.0 if is_same_size else _OTHER_SIZE
        text = self._texts[0][i]
        if made_from := self._made_from[j]:
            if text in made_from:
                return _REMEMBERED + shape
            return shape + max(_resemblance(text, each) - _SAME_CODE * self._present[each] for each in made_from)
        if j in self._untranslated and not _resemblance(text, self._texts[1][j]):
            return IMPOSSIBLE  # the words that they share are their language's
        edited = _resemblance(self._texts[1][j], self._earlier[text]) if text in self._earlier else 0.0
        return shape + edited + self._likeness.odds(sources, targets)


def _resemblance(text: str, earlier: str) -> float:
    """The log of the odds that a text is an edit of an earlier one. Unrelated texts share about 0.4."""
    return 30 * max(0.0, Indel.normalized_similarity(text, earlier, score_cutoff=0.5) - 0.5)


def _longest_in_order(pairs: Sequence[BlockPair]) -> list[BlockPair]:
    """Of pairs sorted by their sources, the most whose targets rise too."""
    ends: list[int] = []
    ranks = []
    for _, j in pairs:
        ranks.append(bisect_left(ends, j))
        ends[ranks[-1] : ranks[-1] + 1] = [j]
    chosen: list[BlockPair] = []
    for pair, rank in zip(reversed(pairs), reversed(ranks), strict=True):
        if rank == len(ends) - 1 - len(chosen):
            chosen.append(pair)
    return chosen
