"""Workbooks as people keep them."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from layers import LINE, answers, converted, refusal, text, workbook
from support import pathmill, read_table

pytestmark = pytest.mark.plain_build
NOON = datetime.datetime(2026, 3, 2, 12, 30)
PAIR = [["source", "target"], [1, 3]]


@pytest.fixture
def roads():
    return [text("e.csv", LINE), "--time-unit", "s"]


def with_part(name, part, change):
    """A copy of a workbook in which one XML file is changed or added."""
    with zipfile.ZipFile(name) as old, zipfile.ZipFile("changed-" + name, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {one: old.read(one).decode() for one in old.namelist()}
        for one, content in {**parts, part: change(parts.get(part))}.items():
            new.writestr(one, content)
    return "changed-" + name


def test_stays_below_a_title_keep_their_ids_and_their_hours():
    workbook(
        "s.xlsx",
        [
            ["Ward moves"],
            [],
            [None, "MRN", "Ward", "Admission Date", "Ward Start Date", "Ward End Date"],
            [None, "007", "N", datetime.date(2026, 1, 1), datetime.datetime(2026, 3, 1, 10), "Current"],
            [None, "012", "N", datetime.date(2026, 1, 1), NOON, datetime.date(2026, 3, 6)],
        ],
    )
    pathmill("run", "s.xlsx", text("q.csv", "source,target\n007,012\n"), "--stays", "-o", "a.csv")
    found = pd.read_csv("a.csv", dtype=str)
    assert found[["source", "target", "depart"]].values.tolist() == [["007", "012", "2026-03-02 12:30:00"]]


@pytest.mark.parametrize(
    "value, code, written",
    [
        (NOON, "yyyy-mm-dd h:mm:ss", "2026-03-02 12:30:00"),
        (NOON, "[$-409]m/d/yy\\ h:mm\\ AM/PM;@", "2026-03-02 12:30:00"),
        (NOON, "mm-dd-yy", "2026-03-02 12:30:00"),
        (NOON.date(), "d mmm", "2026-03-02"),
        (NOON.time(), "h:mm;@", "12:30:00"),
        (1.5, "[h]:mm", "36:00:00"),
        (1.5, '0.0 "days"', "1.5"),
        (2.3, "[Red]0.00", "2.3"),
    ],
)
def test_a_cell_means_its_value_in_any_format(roads, value, code, written):
    workbook("q.xlsx", [["source", "target", "note"], [1, 3, value]], C2=code)
    assert answers(*roads, "q.xlsx", "--keep", "note").note.tolist() == [written]


def test_among_times_a_date_alone_is_a_whole_day(roads):
    day = datetime.datetime(2026, 3, 2)
    workbook(
        "q.xlsx", [["source", "target", "note"], [1, 3, day], [1, 3, day], [1, 3, NOON]], C2="dd/mm/yyyy"
    )
    assert answers(*roads, "q.xlsx", "--keep", "note").note.tolist() == [
        "2026-03-02",
        "2026-03-02 00:00:00",
        "2026-03-02 12:30:00",
    ]


def test_an_open_document_has_dates_and_clock_times(roads):
    text("q.csv", "source,target,day,note\n1,3,2026-03-02 12:30:00,08:15:00\n")
    found = answers(*roads, converted("q.csv", "q.ods", "-oo", "AUTODETECT_TYPE=YES"), "--keep", "day,note")
    assert found[["day", "note"]].values.tolist() == [["2026-03-02 12:30:00", "08:15:00"]]


@pytest.mark.parametrize(
    "cells, expected",
    [([1.234, "1,5"], [1.234, 1.5]), (["3.000", "1,5"], [3000, 1.5]), ([1.234, "3.000"], None)],
)
def test_number_cells_and_typed_numbers_with_decimal_commas(cells, expected):
    workbook("e.xlsx", [["source", "target", "cost"]] + [[1, 2, cell] for cell in cells])
    pathmill("import", "e.xlsx", "--decimal", ",", "-o", "n.h5", code=0 if expected else 2)
    assert not expected or read_table("n.h5", "edges").cost.tolist() == expected


def test_dates_that_count_from_1904(roads):
    notes = [NOON, NOON.date(), NOON.time(), "2026/03/02"]
    book = openpyxl.load_workbook(
        workbook("q.xlsx", [["source", "target", "note"]] + [[1, 3, one] for one in notes])
    )
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.save("q.xlsx")
    found = answers(*roads, "q.xlsx", "--keep", "note").note.tolist()
    assert found == ["2026-03-02 12:30:00", "2026-03-02", "12:30:00", "2026/03/02"]


def test_a_merged_cell_holds_for_each_of_its_rows(roads):
    book = openpyxl.load_workbook(
        workbook("q.xlsx", [["source", "target", "budget"], [1, 3, 100], [1, 3], [1, 3]])
    )
    book.active.merge_cells("C2:C3")
    book.save("q.xlsx")
    assert answers(*roads, "q.xlsx").status.tolist() == ["none", "none", "optimal"]


def test_one_of_several_sheets_must_be_named_and_none_is_overwritten(roads):
    book = openpyxl.load_workbook(workbook("q.xlsx", PAIR))
    book.create_sheet("Spare")
    book.save("q.xlsx")
    assert answers(*roads, "q.xlsx").cost.tolist() == [2]
    for row in [["source", "target"], [1, 2]]:
        book["Spare"].append(row)
    book.save("q.xlsx")
    assert "'Sheet', 'Spare'; name one as q.xlsx:/NAME" in refusal("run", *roads, "q.xlsx", "-o", "a.csv")
    assert answers(*roads, "q.xlsx:/Spare").cost.tolist() == [1]
    assert "would all be lost" in refusal(
        "run", *roads, text("q.csv", "source,target\n1,2\n"), "-o", "q.xlsx"
    )
    assert openpyxl.load_workbook("q.xlsx").sheetnames == ["Sheet", "Spare"]


def test_a_message_gives_the_row_of_the_sheet():
    workbook("e.xlsx", [["Roads"], [], ["source", "target", "cost"], [1, 2, 1], [], [2, 3, "far"]])
    assert "e.xlsx, row 6, column 'cost'" in refusal("import", "e.xlsx", "-o", "n.h5")


def test_text_stays_text_in_a_written_workbook(roads):
    notes = ["=1+1", "@SUM(A1)", "007", "1e5", "2026-03-02", "<b>&"]
    pd.DataFrame({"source": 1, "target": 3, "note": notes}).to_csv("q.csv", index=False)
    pathmill("run", *roads, "q.csv", "--keep", "note", "--depart", "2026-03-02 12:30", "-o", "a.xlsx")
    columns = {cells[0].value: cells[1:] for cells in openpyxl.load_workbook("a.xlsx").active.columns}
    assert [(cell.value, cell.data_type) for cell in columns["note"]] == [(note, "s") for note in notes]
    assert columns["cost"][0].value == 2
    assert abs(columns["depart"][0].value - NOON) < datetime.timedelta(seconds=0.001)


@pytest.mark.parametrize(
    "part, change, cause",
    [
        (
            "xl/worksheets/sheet1.xml",
            lambda xml: xml.replace("<v>3</v>", "<f>1+2</f><v></v>"),
            "never worked out",
        ),
        ("xl/externalLinks/externalLink1.xml", lambda _: "<externalLink/>", "refers to another file"),
        ("xl/padding.xml", lambda _: " " * (130 << 20), "unpacks to over"),
        (
            "xl/worksheets/sheet1.xml",
            lambda xml: xml.replace(
                "</sheetData>", '<row r="900000"><c r="ZZ900000"><v>1</v></c></row></sheetData>'
            ),
            "50 million cells",
        ),
    ],
)
def test_what_would_be_misread_or_is_too_large_is_refused(roads, part, change, cause):
    assert cause in refusal("run", *roads, with_part(workbook("q.xlsx", PAIR), part, change), "-o", "a.csv")


def test_a_long_text_in_many_cells_meets_the_limit(roads):
    many = "".join(f'<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(3, 40000))
    name = with_part(
        workbook("q.xlsx", PAIR),
        "xl/sharedStrings.xml",
        lambda _: f"<sst><si><t>{'x' * 30000}</t></si></sst>",
    )
    name = with_part(
        name, "xl/worksheets/sheet1.xml", lambda xml: xml.replace("</sheetData>", many + "</sheetData>")
    )
    assert "over 1024 MB" in refusal("run", *roads, name, "-o", "a.csv")


def test_repeated_cells_of_an_open_document_meet_the_limit(roads):
    row = (
        '<table:table-row table:number-rows-repeated="300">'
        '<table:table-cell table:number-columns-repeated="300" '
        'office:value-type="float" office:value="1"/></table:table-row>'
    )
    name = with_part(
        converted(text("q.csv", "source,target\n1,3\n"), "q.ods"),
        "content.xml",
        lambda xml: xml.replace("</table:table>", row * 600 + "</table:table>"),
    )
    assert "50 million cells" in refusal("run", *roads, name, "-o", "a.csv")


def test_other_files_under_a_workbooks_name(roads):
    assert "no workbook" in refusal("run", *roads, text("q.xlsx", "source,target\n1,3\n"), "-o", "a.csv")
    assert "save the workbook as .xlsx" in refusal("run", *roads, text("q.xls", "x"), "-o", "a.csv")
    Path("cut.xlsx").write_bytes(Path(workbook("q.xlsx", PAIR)).read_bytes()[:-1500])
    assert "cut.xlsx" in refusal("run", *roads, "cut.xlsx", "-o", "a.csv")
