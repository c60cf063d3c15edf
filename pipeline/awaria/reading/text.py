"""Comparing names and splitting headers, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Letters whose stroke is not an accent to Unicode, and so would survive its decomposition.
_STROKED = str.maketrans({"ł": "l", "đ": "d", "ø": "o", "œ": "oe", "æ": "ae", "ı": "i"})
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\u00ad"))
_AROUND = " .,;:!?'\"`*_-/\\()[]{}„”“‘’«»–—…"
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_DAMAGED = re.compile(r"[ÂÃÄÅĂĹÐÑ√][^\0-\x7f]")
# Chinese, Japanese and Korean run words together, so each sign is taken alone, and words are phrases.
_UNSPACED = re.compile("[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3]")
_WHOLE = re.compile(r"(\d+)\.0+")


def tidy(text: str) -> str:
    """The text with single, ordinary spaces and none around it."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def plain(text: str) -> str:
    """Tidy, in lower case and without accents."""
    if text.isascii():
        return " ".join(text.lower().split())
    return _unaccented(tidy(text)).casefold().translate(_STROKED)


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """What two spellings of one name share: `Potosí.` and `POTOSI`, or 501 and `501.0`."""
    key = plain(name).strip(_AROUND)
    whole = _WHOLE.fullmatch(key)
    return whole[1] if whole else key


def words(text: str) -> list[str]:
    """The plain words of a header, split at capitals too: `DatInicio` is two."""
    text = text if text.isascii() else _UNSPACED.sub(r" \g<0> ", text)
    spaced = _CAMEL.sub(
        " ", re.sub(r"([kM])(Wh?|V)\b", lambda unit: " " + unit[0].lower(), _unaccented(text))
    )
    return _WORD.findall(plain(spaced))


def mended(text: str) -> str:
    """`NÃ£o` as `Não`: the text as it was before some program decoded it wrongly."""
    if not _DAMAGED.search(text):
        return text
    from ftfy import fix_encoding

    return fix_encoding(text)


def quoted(text: str) -> str:
    """Text from a file, fit to stand in a message."""
    shown = "".join(char if char.isprintable() else " " for char in tidy(text[:200]))
    return f'"{shown if len(shown) <= 60 else shown[:57] + "..."}"'


def listed(texts: Iterable[str], most: int = 8) -> str:
    items = list(texts)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + more


def _unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("º", "o").replace("°", "o"))
    return "".join(char for char in letters if not unicodedata.combining(char))
