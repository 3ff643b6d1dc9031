"""Compiles the search in another process, while a machine's first import is compiling the aligner."""

import atexit
import contextlib
import functools
import subprocess
import sys

import numpy as np

from ..cores import thread_count
from ..grammar import features as f
from ..grammar.extract.frames import Parse, tagset_of
from ..grammar.extract.grammar_extractor import extract_grammar
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.records import EDGE, NODE, QUERY, Hypergraph
from ..jit import is_cached
from .cube_pruning import cube_prune
from .mbr import mbr_gains


@functools.cache
def start_compiling() -> None:
    """Nothing waits for it: what it has not cached in time is compiled where it is needed."""
    if is_cached(cube_prune) or thread_count() == 1 or getattr(sys, "frozen", False):
        return
    program = f"from {__name__} import compile_search; compile_search()"
    nowhere = subprocess.DEVNULL
    with contextlib.suppress(OSError):
        # -P keeps the current folder, which may be a stranger's, off the path.
        process = subprocess.Popen([sys.executable, "-P", "-c", program], stdin=nowhere, stdout=nowhere, stderr=nowhere)
        atexit.register(process.kill)


def compile_search() -> None:
    """Run the largest kernels on a sentence of no words."""
    index, query, weights = ExampleIndex(), np.zeros(1, QUERY), f.weight_vector({})
    (_, rules, outputs), _ = extract_grammar(index, Parse(query, index.phrases, tagset_of(index)), weights)
    graph = Hypergraph(np.zeros(0, NODE), np.zeros(0, EDGE), rules, outputs, query)
    cube_prune(graph, np.zeros(0, np.int64), index.model.for_kernels(), weights)
    mbr_gains(np.zeros(0, np.int32), np.zeros(1, np.int32), np.zeros(1, np.float32))
