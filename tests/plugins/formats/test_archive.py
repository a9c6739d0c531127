import zipfile

import pytest

from railcap_contracts.study import Source
from railcap_plugins.formats.archive import open_archive
from railcap_plugins.formats.text import decode_saved, decode_text
from tests.study_files import assert_fault, faults_of, zipped


def test_other_content_is_no_archive():
    assert open_archive(Source("a.csv", b"PK,name\n")) is None


def test_wrapping_folders_and_leftovers_are_removed():
    files = ["x/y/a.csv", "x/y/old/a.csv", "__MACOSX/x/._a.csv", "x/.DS_Store", "x/y/~$a.xlsx", "x/y/"]
    archive = open_archive(zipped({name: "" if name.endswith("/") else name for name in files}))
    assert archive.names == ("a.csv", "old/a.csv")
    assert "a.csv" in archive
    assert archive.read("a.csv") == b"x/y/a.csv"


def test_a_zip_cut_short_is_refused():
    content = zipped({"a.csv": "id\n" * 100}).content
    assert_fault(faults_of(open_archive, Source("z.zip", content[:-30])), ("z.zip", None, None), "damaged")


def test_a_damaged_member_is_refused():
    content = bytearray(zipped({"a.csv": "".join(map(str, range(500)))}).content)
    content[100] ^= 0xFF
    archive = open_archive(Source("z.zip", bytes(content)))
    assert_fault(faults_of(archive.read, "a.csv"), ("z.zip", None, None), "damaged at a.csv")


def test_a_locked_member_is_refused():
    content = bytearray(zipped({"a.csv": "id"}).content)
    content[content.index(zipfile.stringCentralDir) + 8] |= 1
    archive = open_archive(Source("z.zip", bytes(content)))
    assert_fault(faults_of(archive.read, "a.csv"), ("z.zip", None, None), "password")


def test_absurd_inflation_is_refused():
    archive = open_archive(zipped({"a.csv": bytes(50_000_000)}))
    assert_fault(faults_of(archive.read, "a.csv"), ("study.zip", None, None), "50,000,000 bytes")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    text = "id\nKøbenhavn\nÅmarken\nL\u2019Haÿ-les-Roses\nGießen – Süd\n"
    assert decode_text(text.encode(encoding)) == text
    assert decode_saved("a.csv", text.encode(encoding)) == text


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode_text("Køge,".encode() + "Åmarken".encode("cp1252")) == "Køge,Åmarken"


@pytest.mark.parametrize(
    ("name", "encoding"), [("Łódź", "cp1250"), ("Москва", "cp1251"), ("Køge", "mac_roman"), ("Køge", "cp850")]
)
def test_another_code_page_is_named_as_the_cause(name, encoding):
    faults = faults_of(decode_saved, "a.csv", f"id\n{name}\n".encode(encoding))
    assert_fault(faults, ("a.csv", 2, None), "save the file as UTF-8")
