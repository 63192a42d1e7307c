import gzip
import io

import openpyxl
import pytest

from covey.errors import CoveyError
from covey.sources import limits


def test_a_line_may_reach_its_limit_and_no_more(load):
    longest = "x" * (limits.MAX_LINE_LENGTH - 2)
    assert load(f"id,text\n1,{longest}\n").rows == [(1, longest)]
    with pytest.raises(CoveyError, match="line 2: longer than the limit"):
        load(f"id,text\n1,{longest}x\n")


def test_too_many_columns_are_refused(load):
    with pytest.raises(CoveyError, match="limit is 4,000"):
        load(",".join("1" * (limits.MAX_COLUMNS + 1)))
    with pytest.raises(CoveyError, match="limit of 4,000 distinct keys"):
        load("".join(f'{{"k{i}": 1}}\n' for i in range(limits.MAX_COLUMNS + 1)))


def test_a_file_that_unpacks_out_of_proportion_is_refused(load, monkeypatch):
    packed = gzip.compress(b"1,2\n" * 100_000)
    assert len(load(packed).rows) == 100_000
    monkeypatch.setattr(limits, "FREE_UNPACKED_BYTES", 100_000)
    with pytest.raises(CoveyError, match=f"more than {limits.MAX_EXPANSION} times its size"):
        load(packed)


def test_a_stray_cell_in_the_far_corner_is_refused(load):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(output)
    with pytest.raises(CoveyError, match=f"limit is {limits.MAX_SHEET_CELLS:,} cells"):
        load(output.getvalue())


def test_a_large_json_document_is_refused_unless_it_streams(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_JSON_DOCUMENT_BYTES", 5)
    assert load('[{"a": 1}]').rows == [(1,)]
    with pytest.raises(CoveyError, match="JSON Lines"):
        load('{"data": [{"a": 1}]}')


@pytest.mark.parametrize("size", [limits.MAX_UNLISTED_NODES + 1, 10**14])
@pytest.mark.parametrize("header", ["p sp {} 0\n", "*Vertices {}\n"])
def test_a_header_cannot_conjure_countless_nodes(load, header, size):
    with pytest.raises(CoveyError, match="never mentions"):
        load(header.format(size))
