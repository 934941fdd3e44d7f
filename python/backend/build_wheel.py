"""Lets pip install this folder with no download, and without writing into it, as it may be read-only."""

from __future__ import annotations

import base64
import hashlib
import re
import zipfile
from pathlib import Path

_ROOT = Path(__file__).parent.parent
_WHEEL = b"Wheel-Version: 1.0\nGenerator: sen-ts\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    project = dict(re.findall(r'^([\w-]+) = "(.*)"', (_ROOT / "pyproject.toml").read_text("utf-8"), re.MULTILINE))
    stem = f"{project['name'].replace('-', '_')}-{project['version']}"
    sources = sorted(path for pattern in ("sen*/**/*.py", "sen*/py.typed", "sen*.py") for path in _ROOT.glob(pattern))
    files = {path.relative_to(_ROOT).as_posix(): path.read_bytes() for path in sources}
    files[f"{stem}.dist-info/METADATA"] = (
        f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n"
        f"Summary: {project['description']}\nRequires-Python: {project['requires-python']}\n"
    ).encode()
    files[f"{stem}.dist-info/WHEEL"] = _WHEEL
    record = f"{stem}.dist-info/RECORD"
    lines = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    wheel_name = f"{stem}-py3-none-any.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel_name), "w") as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
    return wheel_name


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
