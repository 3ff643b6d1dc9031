"""The parts of `KnowledgeBase` stay apart."""

import inspect
import re

import pytest

from kb.api.base import Base
from kb.api.core import Core


@pytest.mark.parametrize("topic", Core.__bases__, ids=lambda topic: topic.__name__)
def test_a_topic_stands_on_the_open_base_alone(topic):
    others = {name for other in Core.__bases__ if other is not topic for name in vars(other) if name[:2] != "__"}
    assert topic.__bases__ == (Base,)
    assert others.isdisjoint({*vars(topic), *re.findall(r"\bself\.(\w+)", inspect.getsource(topic))})
