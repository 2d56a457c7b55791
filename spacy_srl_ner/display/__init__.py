"""Frames and entities for people to look at: HTML, a small server and a terminal table."""

from .html import render
from .server import serve
from .terminal import print_table

__all__ = ["print_table", "render", "serve"]
