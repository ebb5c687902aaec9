"""The header and the delimiter are found whatever the cells hold, and no row is taken for a title."""
import csv
import io
import random

import pytest

NOTES = ["", "open from 9 to 5 at rear", "source", "Y", "start end", "id = 1 or id = 2 or id = 3", "u;v;cost",
         "from|to|time", "a, b, c", "2026-03-01", "time\tcost", "Total", "# 4", "x"]
TITLES = [[], [["Roads"], []], [["Travel time from depot to shop"]], [["Date", "2026-03-01"], []],
          [["Source:", "the county"]], [["Cost, and where it arises"]],
          [["Exported by", "Ann"], ["Period", "2026-01-01", "2026-03-01"], []]]


@pytest.mark.parametrize("seed", range(40))
def test_free_text_and_titles_never_change_the_table(imported, seed):
    rng = random.Random(seed)
    people = ["start", "end", "u", "v", "#1001", "%2", "New York", "b"]
    rows = [(rng.choice(people), rng.choice(people), rng.randrange(9)) for _ in range(rng.choice([1, 3, 60]))]
    is_padded = rng.random() < 0.5  # as a spreadsheet saves its titles
    text = io.StringIO()
    writer = csv.writer(text, delimiter=rng.choice(",;\t|"))
    writer.writerows(title + [""] * (5 - len(title)) * is_padded for title in rng.choice(TITLES))
    writer.writerow(["source", "target", "cost", "first note", "remark"])
    writer.writerows([*row, rng.choice(NOTES), rng.choice(NOTES)] for row in rows)
    assert imported("e", e=text.getvalue()).rows(columns="source target cost") == rows, text.getvalue()


@pytest.mark.parametrize("text, options", [
    ("u,v,cost\n#7,2,3\n#a remark\n# 4,5,6\n####\n1,2,4\n", []),
    ("#u,v,cost\n#7,2,3\n1,2,4\n#u,v,cost\n", []),
    ("#from the county\n#7 2 3\n#and two more\n1 2 4\n", ["--columns", "source,target,cost"]),
    ("u,v,cost,note\n#7,2,3\n1,2,4\nTotal,,7\n", []),
])
def test_comments_and_totals_are_told_from_rows(imported, text, options):
    assert imported("e", *options, e=text).rows(columns="source cost") == [("#7", 3), ("1", 4)]


@pytest.mark.parametrize("text, words", [
    ("u v cost time\n1 2 3 4\n1 2 3 4\n1 2 4\n", "line 4: it has 3 cells"),
    ("u,v,cost,toll\n" + "1,2,30,1\n" * 30 + "1,2,3", "cut short"),
    ("u,v,cost\n1,2,3\nTotal,2,3\n", "line 3: it looks like a row of totals"),
])
def test_a_row_with_two_readings_is_refused(imported, text, words):
    assert words in imported("e", code=2, e=text)
