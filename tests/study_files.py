"""A small invented study as files, and ways to read it."""

import io
import zipfile

import pandas as pd
import pytest

from railcap_contracts.faults import InputError
from railcap_contracts.study import Source
from railcap_contracts.tables import TABLES
from railcap_plugins.formats.study import railcap_read_study

POINTS = """\
id,name,kind,tracks,parallel_entry
007,København,station,4,yes
Åm,Åmarken,halt,,
Kj,Køge,station,2,no
"""
LINKS = """\
from,to,length_km,tracks,headway_s
007,Åm,6.4,2,120
Åm,Kj,32.625,1,
"""
TIMETABLE = """\
train,point,arrival,departure,stop
01,007,,7:05,yes
01,Åm,7:10:30,7:10:30,no
01,Kj,7:40,,yes
N,Kj,,23:30,yes
N,Åm,23:58,24:04,yes
N,007,24:10,,yes
"""


def zipped(files, name="study.zip"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as file:
        for path, content in files.items():
            file.writestr(path, content)
    return Source(name, packed.getvalue())


def study_files(files=None, **tables):
    """The clean study, with tables replaced by name or files by path. None removes one."""
    named = {"points": POINTS, "links": LINKS, "timetable": TIMETABLE} | tables
    merged = {f"{name}.csv": content for name, content in named.items()} | (files or {})
    return {path: content for path, content in merged.items() if content is not None}


def read(files=None, **tables):
    return railcap_read_study(zipped(study_files(files, **tables)))


def faults_of(action, *arguments, **keywords):
    with pytest.raises(InputError) as refusal:
        action(*arguments, **keywords)
    return refusal.value.faults


def assert_fault(faults, place, words):
    """The one and only fault is at (file, row, column), and its cause has these words."""
    assert [(fault.file, fault.row, fault.column) for fault in faults] == [place], faults
    assert words in faults[0].cause


def assert_same_tables(study, expected):
    for name in TABLES:
        frames = (getattr(each, name).reset_index(drop=True) for each in (study, expected))
        pd.testing.assert_frame_equal(*frames, check_exact=True, obj=name)
