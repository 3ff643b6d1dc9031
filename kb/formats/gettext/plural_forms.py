"""The rule of a Plural-Forms header."""

from ...plurals import Plurals as Plurals
from ...plurals import form_names as form_names
