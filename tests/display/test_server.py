import signal
import subprocess
import sys
from http.client import HTTPConnection

import pytest

from spacy_srl_ner import serve
from spacy_srl_ner.display.server import open_server

from ..annotations.samples import ban

SCRIPT = """
import signal, spacy, spacy_srl_ner
signal.signal(signal.SIGINT, signal.default_int_handler)
spacy_srl_ner.serve(spacy.blank("en")("IFN-\\u03b3 rose."), port=0)
"""


def get(address, path):
    connection = HTTPConnection(address, timeout=60)
    connection.request("GET", path)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_serve_answers_on_this_machine_until_interrupted():
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, text=True) as run:
        try:
            address = run.stdout.readline().split()[2].removeprefix("http://")
            assert address.startswith("127.0.0.1:")
            status, page = get(address, "/")
            assert status == 200 and "IFN-γ rose." in page
            assert get(address, "/pyproject.toml")[0] == 404
        finally:
            run.send_signal(signal.SIGINT)
    assert run.returncode == 0


def test_a_port_in_use_is_reported_or_avoided():
    with open_server("", "127.0.0.1", 0, False) as first:
        with pytest.raises(OSError, match=f"Port {first.server_port} is in use"):
            serve(ban(), port=first.server_port)
        with open_server("", "127.0.0.1", first.server_port, True) as second:
            assert second.server_port != first.server_port


def test_an_impossible_port():
    with pytest.raises(ValueError, match="65535"):
        serve(ban(), port=70000)
