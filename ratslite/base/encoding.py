"""Bytes to text, for programs and data files alike."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE_BYTES = 1 << 16


def decode(content: bytes, encoding: str | None = None) -> str:
    """Text with plain line feeds, ending at the Ctrl-Z that DOS editors left."""
    text = content.decode(encoding or bare_encoding(content), errors="replace")
    return plain_lines(text)


def plain_lines(text: str) -> str:
    text = text.removeprefix("\ufeff").partition("\x1a")[0]
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def bare_encoding(content: bytes) -> str:
    """The content's encoding, by a name that neither drops nor writes a byte-order mark."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) // 6:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1251" if _looks_cyrillic(content) else "cp1252"
    return "utf-8"


def _looks_cyrillic(content: bytes) -> bool:
    """Western accents sit among ASCII letters; Cyrillic words are high bytes throughout."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]{2,}", content[: 16 * _SAMPLE_BYTES])
    foreign = [word for word in words if not word.isascii()]
    return 2 * sum(min(word) >= 0xC0 for word in foreign) > len(foreign)
