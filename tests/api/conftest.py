import pytest

from kb import KnowledgeBase


@pytest.fixture
def base(starter):
    with KnowledgeBase(starter) as opened:
        yield opened
