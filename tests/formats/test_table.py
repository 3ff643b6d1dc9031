from dataclasses import astuple

import pytest

from kb.formats.table import FORMATS, load


@pytest.mark.parametrize("format", FORMATS, ids=lambda format: format.name)
def test_each_row_names_code_that_exists(format):
    references = [
        value for value in astuple(format) if isinstance(value, str) and ":" in value and value != format.start
    ]
    assert references
    assert all(map(load, references))
