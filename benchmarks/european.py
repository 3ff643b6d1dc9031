"""The larger corpora of European languages. Arguments name some of them."""

import sys

from .common import DATA, table
from .running import corpus_base, scores

CORPORA = ("libreoffice-en-de", "libreoffice-en-ru", "pydocs-en-fr", "tatoeba-en-es")


def main() -> None:
    corpora = sys.argv[1:] or CORPORA
    table(("Corpus", "BLEU / chrF"), ((each, scores(corpus_base(each), DATA / each / "test.tsv")) for each in corpora))


if __name__ == "__main__":
    main()
