"""Helpers for the tests of what is written and read back."""

import io

import pydiggs
import pytest
import xlsxwriter

import pilewatch


def close_to(value):
    if isinstance(value, dict):
        return {key: close_to(each) for key, each in value.items()}
    if isinstance(value, list):
        return [close_to(each) for each in value]
    return pytest.approx(value, rel=1e-5, abs=1e-5) if isinstance(value, float) else value


def through_diggs(source, folder, job=None):
    (path,) = pilewatch.open(source, job).export(folder / "out.xml")
    validator = pydiggs.validator(str(path), output_log=False)
    assert validator.schema_check()
    assert validator.dictionary_check()
    return pilewatch.analyze(source, job), pilewatch.analyze(path)


def workbook(*sheets):
    """Each sheet is its rows, or its name and its rows."""
    with xlsxwriter.Workbook(data := io.BytesIO(), {"default_date_format": "dd/mm/yy hh:mm:ss"}) as book:
        for name, rows in (sheet if isinstance(sheet, tuple) else (None, sheet) for sheet in sheets):
            own = book.add_worksheet(name)
            for line, row in enumerate(rows):
                own.write_row(line + 2, 1, row)
    return data.getvalue()
