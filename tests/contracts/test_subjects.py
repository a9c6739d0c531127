import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcap_contracts import subjects
from railcap_contracts.envelope import cloud_event_headers


@pytest.mark.parametrize(
    ("name", "token"),
    [("Køge 2.0", "K_C3_B8ge_202_2E0"), ("*", "_2A"), (">", "_3E"), ("a_b", "a_5Fb"), ("", "_")],
)
def test_names_are_escaped(name, token):
    assert subjects.encode(name) == token


@settings(derandomize=True)
@given(st.text())
def test_any_name_is_one_safe_token_and_comes_back(name):
    token = subjects.encode(name)
    assert re.fullmatch(r"[A-Za-z0-9_-]+", token)
    assert subjects.decode(token) == name


def test_a_study_called_star_is_no_wildcard():
    assert subjects.event("compressed", "*") == "railcap.v1.event._2A.compressed"
    assert subjects.event("compressed") == "railcap.v1.event.*.compressed"


def test_a_name_cannot_break_out_of_its_header():
    headers = cloud_event_headers("1", "compressed", "compressor", 'Kø "5%"\r\nce-id: 2')
    assert headers["ce-subject"] == "K%C3%B8%20%225%25%22%0D%0Ace-id:%202"
    assert headers["ce-type"] == "railcap.v1.compressed"
