"""A pytest plugin that lists the skipped tests and modules in the file $SKIPPED_TESTS."""

import os
from pathlib import Path


def pytest_terminal_summary(terminalreporter):
    names = sorted({report.nodeid for report in terminalreporter.stats.get("skipped", ())})
    Path(os.environ["SKIPPED_TESTS"]).write_text("".join(f"{name}\n" for name in names))
