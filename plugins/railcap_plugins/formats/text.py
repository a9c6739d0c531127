"""Text from bytes, in the encodings that editors and spreadsheets save."""

import codecs
import re

from railcap_contracts.faults import Fault, InputError

# The mark of UTF-32 LE starts with that of UTF-16 LE, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SYMBOL = "[\ufffd‚ƒ†‡ˆ‰‹›˜Ÿ¡¢£¤¥¦§¨ª¬¯±³¶¸¹¼¾¿÷]"  # noqa: RUF001
_GARBLED = re.compile(rf"[^\W\d_]{_SYMBOL}|{_SYMBOL}[^\W\d_]|[\xa1-\xff]{{4}}|\ufffd")
"""What the letters of another code page look like in the western one."""


def decode_text(content: bytes) -> str:
    """UTF-8 or UTF-16 with or without a mark, else the western Windows code page. It never fails."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:400]
    if start.count(0) > len(start) / 4:
        big_endian = start[::2].count(0) > start[1::2].count(0)
        return content.decode("utf-16-be" if big_endian else "utf-16-le", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Only the stray bytes: rows pasted from a file in a code page must not garble the rest.
        return content.removeprefix(codecs.BOM_UTF8).decode("utf-8", errors="railcap-code-page")


def decode_saved(file: str, content: bytes) -> str:
    """As `decode_text`, for a file that the user can save again: names that come out garbled are refused."""
    text = decode_text(content)
    in_code_page = b"\0" not in content and text != content.decode("utf-8-sig", errors="replace")
    if in_code_page and (garbled := _GARBLED.search(text)):
        row = len(text[: garbled.end()].splitlines())
        sample = text[max(garbled.start() - 8, 0) : garbled.end() + 8]
        cause = f"{sample!r} is neither UTF-8 nor western Windows text; save the file as UTF-8"
        raise InputError([Fault(file=file, row=row, cause=cause)])
    return text


def _as_code_page(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("railcap-code-page", _as_code_page)
