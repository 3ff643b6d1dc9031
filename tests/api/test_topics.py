"""The parts of `KnowledgeBase` stay apart."""

import inspect
import re

import pytest

from kb.api.base import Base
from kb.api.core import Core
from kb.api.previewing import Previewing
from kb.api.reviewing import Review, Reviewing
from kb.project.base import ProjectBase
from kb.project.replaying import Replaying
from kb.serve.served import Served


@pytest.mark.parametrize("topic", Core.__bases__, ids=lambda topic: topic.__name__)
def test_a_topic_stands_on_the_open_base_alone(topic):
    others = {name for other in Core.__bases__ if other is not topic for name in vars(other) if name[:2] != "__"}
    assert topic.__bases__ == (Base,)
    assert others.isdisjoint({*vars(topic), *re.findall(r"\bself\.(\w+)", inspect.getsource(topic))})


@pytest.mark.parametrize("user", [Previewing, Reviewing, Review, Served, Replaying, ProjectBase])
def test_what_is_built_on_the_topics_uses_none_of_their_private_parts(user):
    private = {name for topic in Core.__bases__ for name in vars(topic) if re.match("_[a-z]", name)}
    assert private.isdisjoint(re.findall(r"\.(_\w+)", inspect.getsource(user)))
