"""The weights that `srl` knows as "accurate"."""

from pathlib import Path

FOLDER = Path(__file__).parent / "weights"
