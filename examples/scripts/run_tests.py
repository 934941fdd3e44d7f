from pathlib import Path

import pytest
import sen


def run() -> None:
    tests = Path(__file__).parent / sen.api.config["tests"]
    sen.api.requestKernelStop(pytest.main(["-v", "-p", "no:cacheprovider", str(tests)]))
