"""Where messages travel. A change that an older reader cannot take needs a new version in `ROOT`."""

import re

ROOT = "railcap.v1"
ALL_JOBS = f"{ROOT}.job.>"
ALL_EVENTS = f"{ROOT}.event.>"
ALL_SHARDS = f"{ROOT}.shard.>"
ALL_DEAD_LETTERS = f"{ROOT}.dead.>"


def encode(name: str) -> str:
    """A user's name as one token of a subject or key: `Køge 2.0` is `K_C3_B8ge_202_2E0`."""
    escaped = re.sub(rb"[^A-Za-z0-9-]", lambda byte: b"_%02X" % byte[0][0], name.encode())
    return escaped.decode() or "_"


def decode(token: str) -> str:
    if token == "_":
        return ""
    return re.sub(rb"_([0-9A-F]{2})", lambda code: bytes([int(code[1], 16)]), token.encode()).decode()


def job(service: str, kind: str, study: str | None = None) -> str:
    """None stands for every study."""
    return f"{ROOT}.job.{service}.{kind}.{_study_token(study)}"


def event(kind: str | None = None, study: str | None = None) -> str:
    """None stands for every kind, or every study."""
    return f"{ROOT}.event.{_study_token(study)}.{'*' if kind is None else encode(kind)}"


def shard(batch: str, number: str = "*") -> str:
    """Where a shard's outcome goes, for the job that split itself."""
    return f"{ROOT}.shard.{batch}.{number}"


def dead_letter(service: str) -> str:
    return f"{ROOT}.dead.{service}"


def ping(service: str) -> str:
    return f"{ROOT}.ping.{service}"


def _study_token(study: str | None) -> str:
    return "*" if study is None else encode(study)
