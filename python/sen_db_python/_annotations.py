"""Reads the annotations of an archive."""

from __future__ import annotations

import codecs
import json
from base64 import b64decode
from pathlib import Path
from zlib import crc32

from sen import Duration

from ._bytes import DECODING_ERRORS
from ._cursors import Entry
from ._file import warn_of_damage
from ._payloads import Annotation
from ._types import Definition, name_of


def read_annotations(path: Path) -> list[Entry]:
    """The annotations in a file that need not exist, by time."""
    entries = []
    content = path.read_bytes().removeprefix(codecs.BOM_UTF8) if path.exists() else b""
    for number, line in enumerate(content.splitlines(), 1):
        try:
            if line.strip():
                entries.append(_parse(line.strip()))
        except DECODING_ERRORS as error:
            warn_of_damage(f"{path}:{number}: an annotation is damaged and left out: {error}", str(path))
    return sorted(entries, key=lambda entry: entry.time.nanoseconds)


def _parse(line: bytes) -> Entry:
    crc, _, text = line.partition(b" ")
    if crc.lower() != b"%08x" % crc32(text):
        raise ValueError("its checksum is wrong")
    given = json.loads(text)
    value, _ = Definition(given["types"]).reader(given["type"])(b64decode(given["value"]), 0)
    time = Duration.fromNanoseconds(int(given["time"]))
    return Entry(time, Annotation(name_of(given["type"]), value), time)
