"""Spreadsheets: Excel's and OpenDocument's, and the XML that some offices save as `.xls`."""

import io
from pathlib import Path
from xml.etree import ElementTree

from irfsim.data.grid import Cell, Grid, as_cell
from irfsim.errors import DataError, suggest

Sheets = dict[str, list[list[Cell]]]

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_MOST_COLUMNS = 16_384


def from_workbook(raw: bytes, path: Path, sheet: str | None) -> Grid:
    sheets = _read_sheets(raw, path, sheet)
    name = _data_sheet(sheets, path)
    return Grid(f"{path}#{name}", sheets[name], range(1, len(sheets[name]) + 1))


def _read_sheets(raw: bytes, path: Path, only: str | None) -> Sheets:
    """A workbook's cells by sheet. Dates become ISO text."""
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise DataError(
            f"{path}: reading workbooks needs an extra. Run `pip install python-calamine`, or save "
            "the sheet as CSV."
        ) from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        if only is not None and only not in book.sheet_names:
            raise DataError(f"{path}: no sheet '{only}'. {suggest(only, book.sheet_names)}")
        return {
            name: [
                list(map(as_cell, row))
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            ]
            for name in (book.sheet_names if only is None else [only])
        }
    except CalamineError as error:
        raise DataError(
            f"{path}: cannot read this as a workbook ({error}). Unpack it if it is an archive, or "
            "save the sheet as CSV."
        ) from None


def _data_sheet(sheets: Sheets, path: Path) -> str:
    with_data = [
        name
        for name, rows in sheets.items()
        if sum(any(isinstance(cell, float) for cell in row) for row in rows) > len(rows) / 4
    ]
    names = with_data or [name for name, rows in sheets.items() if rows] or list(sheets)
    if len(names) != 1:
        raise DataError(
            f"{path}: several sheets could hold the data. Name one, as in '{path}#{names[0]}'. "
            f"{suggest('', names)}"
        )
    return names[0]


def from_xml(raw: bytes, path: Path, sheet: str | None) -> Grid:
    """Excel 2003's XML spreadsheet. Other markup is named and refused."""
    remedy = "Open it in a spreadsheet program and save it as .xlsx, or download it as CSV."
    if _SS[1:-1].encode() not in raw or b"<!DOCTYPE" in raw or b"<html" in raw[:1000].lower():
        raise DataError(f"{path}: this is HTML or XML, and not a spreadsheet. {remedy}")
    try:
        book = ElementTree.fromstring(raw[raw.index(b"<") :])
        found = {one.get(f"{_SS}Name", ""): one for one in book.iter(f"{_SS}Worksheet")}
        if sheet is not None and sheet not in found:
            raise DataError(f"{path}: no sheet '{sheet}'. {suggest(sheet, found)}")
        numbered = {name: _xml_rows(one) for name, one in found.items() if sheet in (None, name)}
        if not numbered:
            raise ValueError("no sheets")
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise DataError(f"{path}: cannot read this XML spreadsheet ({error}). {remedy}") from None
    name = _data_sheet({name: list(rows.values()) for name, rows in numbered.items()}, path)
    return Grid(f"{path}#{name}", list(numbered[name].values()), list(numbered[name]))


def _xml_rows(sheet: ElementTree.Element) -> dict[int, list[Cell]]:
    """By row number. Empty rows and cells are left out, and the next one states its `Index`."""
    rows: dict[int, list[Cell]] = {}
    number = 0
    for row in sheet.iter(f"{_SS}Row"):
        following, number = number + 1, int(row.get(f"{_SS}Index", number + 1))
        if number > following:
            rows[following] = []
        cells = rows[number] = []
        column = 0
        for cell in row.iter(f"{_SS}Cell"):
            column = int(cell.get(f"{_SS}Index", column + 1))
            if column > _MOST_COLUMNS:
                raise ValueError(f"row {number} has too many columns")
            cells += [*[""] * (column - 1 - len(cells)), _xml_cell(cell.find(f"{_SS}Data"))]
            column += int(cell.get(f"{_SS}MergeAcross", 0))
    width = max(map(len, rows.values()), default=0)
    return {number: cells + [""] * (width - len(cells)) for number, cells in rows.items()}


def _xml_cell(data: ElementTree.Element | None) -> Cell:
    if data is None or data.get(f"{_SS}Type") == "Error":
        return ""
    text = "".join(data.itertext()).strip()
    return (
        float(text) if text and data.get(f"{_SS}Type") in ("Number", "Boolean") else as_cell(text)
    )
