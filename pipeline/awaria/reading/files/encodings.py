"""Telling a text file's encoding, and turning it into UTF-8 with plain line ends."""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from awaria.errors import InputError
from awaria.reading.recognition.vocabulary import header_meanings, languages
from awaria.reading.text import plain, quoted, words

Blocks = Callable[[], Iterator[bytes]]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "iso8859-2", "cp852", "cp850", "mac-roman")
_RARER_PAGES = [*_CODE_PAGES, "cp1254", "cp1257", "cp1258"]
_OTHER_SCRIPTS = ("gb18030", "cp950", "cp932", "cp949", "cp1251")
_COMMON_SIGNS = "\u00a0°–—‘’“”„…€§µ×±«»·•"
# Czech and Slovak, Hungarian, Croatian, Romanian and Nordic letters: names occur in them, headers do not.
_OTHER_ALPHABETS = ("áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "åäöæøé")
_HIGH = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(rb"[\x40-\xff]+")  # the second byte of a character may be a plain letter or sign
_SAMPLE_BYTES = 2**16


class UnknownEncoding(InputError):
    """A saved layout may still know it."""


def detect(blocks: Blocks, head: bytes) -> str:
    """The name of the encoding. `utf-8+cp1250` is UTF-8 with stray bytes of that code page."""
    if marked := marked_encoding(head):
        return marked
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for block in blocks():
            if not block.isascii() or decoder.getstate()[0]:
                decoder.decode(block)
    except UnicodeDecodeError:
        if named := _by_header(head):
            return named
        sample = _accented_lines(blocks)
        text = sample.decode("utf-8", "surrogateescape")
        stray = len(re.findall("[\udc80-\udcff]", text))
        if len(re.findall("[\u00a0-\u017f\u2010-\u20ac]", text)) * 4 > stray:
            strays = re.sub("[^\0-\x7f\udc80-\udcff]", "e", text).encode("ascii", "surrogateescape")
            return "utf-8+" + _code_page(strays, head)
        return _code_page(sample, head)
    return "utf-8"


def marked_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by every other byte being zero."""
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    even, odd = head[:2000:2], head[1:2000:2]
    for name, zeros, letters in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return name
    return None


def to_utf8(blocks: Blocks, encoding: str) -> Iterator[bytes]:
    """The text in UTF-8, with every line ended by a bare line feed."""
    held = b""
    for number, block in enumerate(_recoded(blocks, encoding)):
        block = held + (block if number else block.removeprefix(codecs.BOM_UTF8))
        held = b""
        if b"\r" in block:
            body = block.rstrip(b"\r")
            held = block[len(body) :][:2]
            block = body.replace(b"\r\n", b"\n")
            if b"\r" in block:
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        for control in (b"\0", b"\x01", b"\x1a"):
            if control in block:
                block = block.replace(control, b"")
        yield block


def _recoded(blocks: Blocks, encoding: str) -> Iterator[bytes]:
    name, _, stray = encoding.partition("+")
    if stray:
        codecs.register_error(encoding, lambda error: _as_code_page(error, stray))
    decoder = codecs.getincrementaldecoder(name)(encoding if stray else "strict")
    try:
        for block in blocks():
            as_it_is = name == "utf-8" and block.isascii() and not decoder.getstate()[0]
            yield block if as_it_is else decoder.decode(block).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError:
        raise InputError(
            f"is not {name} text throughout, or is cut short. Pass the right --encoding, or save it as UTF-8."
        ) from None


def _as_code_page(error: UnicodeError, code_page: str) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode(code_page, "replace"), error.end


def _accented_lines(blocks: Blocks) -> bytes:
    """Lines that are not plain ASCII, from the first that is not UTF-8 or shortly before it."""
    lines: list[bytes] = []
    for block in blocks():
        try:
            codecs.utf_8_decode(block.lstrip(bytes(range(0x80, 0xC0))))
        except UnicodeDecodeError as error:
            at = max(error.start - _SAMPLE_BYTES, 0)
            while len(lines) < 2000 and (found := _HIGH.search(block, at)):
                at = block.find(b"\n", found.start(), found.start() + 300) + 1 or found.start() + 300
                lines.append(block[max(found.start() - 20, 0) : at].rstrip(b"\n"))
    return b"\n".join(lines)


def _code_page(sample: bytes, head: bytes) -> str:
    """The code page under which the accented letters all belong to one language, best the header's."""
    scores = {}
    for name in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            scores[name] = _plausibility(sample.decode(name), head[:2000].decode(name, "replace"))
    best = max(scores, key=lambda name: scores[name])
    is_other_script = _is_other_script(sample, scores[best])
    if (scores[best] < 0.6 or is_other_script) and len(sample) > 200:
        from charset_normalizer import from_bytes

        # Its guess between Chinese, Japanese and Korean is often wrong on a column of names.
        guess = from_bytes(sample, cp_isolation=None if is_other_script else _RARER_PAGES).best()
        if guess and (not is_other_script or guess.encoding in ("cp1251", "cp1253")):
            return guess.encoding
    if is_other_script:
        raise UnknownEncoding(
            f"is not UTF-8, and its script does not tell the encoding. {_readings(sample)}"
            "Pass the right one with --encoding, or save it as UTF-8."
        )
    return best


def _by_header(head: bytes) -> str | None:
    """The one code page of another script under which the first lines hold header words."""
    known = {}
    for name in _OTHER_SCRIPTS:
        text = b"\n".join(head[:2000].splitlines()[:3]).decode(name, "replace")
        runs = set(re.findall(r"[^\W\x00-\x7f]{2,}", text))
        known[name] = sum(any(header_meanings(run)) for run in runs)
    best, second = sorted(known.values(), reverse=True)[:2]
    return max(known, key=lambda name: known[name]) if best >= 2 and not second else None


def _is_other_script(sample: bytes, plausibility: float) -> bool:
    """Latin words have a few high bytes among plain letters. Other scripts have little else."""
    high = len(_HIGH.findall(sample))
    if len(re.findall(rb"[\x80-\xff]{5}", sample)) * 20 > high:
        return True
    counts = [(len(_HIGH.findall(word)), len(word)) for word in _WORD.findall(sample)]
    dense = sum(count for count, size in counts if 2 * count >= size and count > 1)
    pure = sum(count for count, size in counts if count == size > 2)
    return (dense if plausibility < 0.9 else pure) > 0.8 * high


def _readings(sample: bytes) -> str:
    """The longest word under each code page that can read it, for the user to know their own."""
    word, readings = max(_WORD.findall(sample), key=lambda each: len(_HIGH.findall(each))), []
    for name in _OTHER_SCRIPTS:
        with suppress(UnicodeDecodeError):
            readings.append(f"{quoted(word.decode(name))} in {name}")
    return f"One word reads {', '.join(readings)}. " if readings else ""


def _plausibility(text: str, head: str) -> float:
    accented = Counter(char for char in text.lower() if not char.isascii())
    total = max(accented.total(), 1)
    signs = len(re.findall(rf"(?<![^\W\d])[{_COMMON_SIGNS}£²³]|[{_COMMON_SIGNS}](?![^\W\d]{{2}})", text))
    # A capital after a small letter, as in `ParanÁ`, is the mark of a wrong code page.
    misplaced = sum(pair[1].isupper() for pair in re.findall(r"[a-z][^\x00-\x7f]", text))
    in_head = set(words(head))

    def share(letters: str) -> float:
        return (sum(accented[letter] for letter in letters) + signs - misplaced) / total

    scores = [share(letters) - 0.01 for letters in _OTHER_ALPHABETS]
    for language in (each for each in languages().values() if "letters" in each):
        own = {word for word in plain(" ".join(language["headers"].values())).split() if len(word) > 3}
        bonus = 0.02 * min(len(own & in_head), 5) if language["letters"] else 0
        scores.append(share(language["letters"]) + bonus)
    return max(scores)
