"""Makes the files that users of spreadsheets and GIS programs have."""

import json
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
from support import pathmill, tool

LINE = "source,target,cost,time\n1,2,1,60\n2,3,1,60\n"


def text(name, content):
    Path(name).write_text(content)
    return name


def workbook(name, rows, **formats):
    """`formats` gives cells their number formats: B2="h:mm"."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, code in formats.items():
        book.active[cell].number_format = code
    book.save(name)
    return name


def features(name, *rows, **members):
    """Each row is its columns, and a point or a line."""
    found = [
        {
            "type": "Feature",
            "properties": columns,
            "geometry": {
                "type": "LineString" if isinstance(shape[0], list) else "Point",
                "coordinates": shape,
            },
        }
        for columns, shape in rows
    ]
    return text(name, json.dumps({"type": "FeatureCollection", **members, "features": found}))


def converted(source, name, *options):
    subprocess.run([tool("ogr2ogr"), *options, name, source], check=True, capture_output=True)
    return name


def answers(*words):
    pathmill("run", *words, "-o", "answers.csv")
    return pd.read_csv("answers.csv", dtype={"id": str, "note": str})


def refusal(*words):
    return pathmill(*words, code=2).stderr


def lines_of(path):
    return [
        feature["geometry"] and feature["geometry"]["coordinates"]
        for feature in json.loads(Path(path).read_text())["features"]
    ]
