"""Reading a few columns of a small Parquet file straight from their pages.

A study of thousands of DGPs has tens of thousands of summaries, and Arrow takes ten times as long
to open one as this takes to read it. Only the plainest case is served: one Snappy page of plain
numbers without nulls. The patterns are Parquet's Thrift structures in the compact protocol.
"""

import re

import numpy as np
import pyarrow as pa

_VARINT = rb"([\x80-\xff]*[\x00-\x7f])"
# What follows a column's path in ColumnMetaData: the codec (Snappy), the number of values, the
# uncompressed and compressed sizes, and the offset of the data page.
_COLUMN = re.compile(rb"\x15\x02\x16%b\x16%b\x16%b\x26%b" % ((_VARINT,) * 4))
# PageHeader: a data page, its two sizes, its number of values, and plain encoding.
_PAGE = re.compile(rb"\x15\x00\x15%b\x15%b\x2c\x15%b\x15\x00" % ((_VARINT,) * 3))
_SNAPPY = pa.Codec("snappy")


def _number(varint: bytes) -> int:
    value = 0
    for byte in reversed(varint):
        value = value << 7 | byte & 0x7F
    return value >> 1  # zigzag, and never negative


def plain_column(content: bytes, name: str, dtype: str, rows: int) -> np.ndarray | None:
    """A column of a sound file that has `rows` rows, or None if it is absent or not so plain."""
    path = b"\x19\x18%c%b" % (len(name), name.encode())
    found = content.find(path, -8 - int.from_bytes(content[-8:-4], "little"))
    column = found >= 0 and _COLUMN.match(content, found + len(path))
    if not column:
        return None
    offset = _number(column[4])
    page = _PAGE.match(content, offset)
    if not page or page[3] != column[1] or _number(page[3]) != rows:
        return None
    stop = offset + _number(column[3])
    raw = _SNAPPY.decompress(content[stop - _number(page[2]) : stop], _number(page[1]), True)
    # The values follow the definition levels, and nulls take no room.
    values = raw[4 + int.from_bytes(raw[:4], "little") :]
    return np.frombuffer(values, dtype) if len(values) == rows * int(dtype[1]) else None
