"""A rule-based role labeler, so that tests of the command depend on no weights.

It also does what the files in its `folder` say, which lets a test steer a worker process.
"""

import os
import signal
import time
from pathlib import Path

from spacy.language import Language

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, write_frames


@Language.factory("toy_srl", default_config={"folder": ""})
def make_toy_srl(nlp, name, folder):
    folder = Path(folder)
    with (folder / "loads").open("a") as loads:
        loads.write(f"{os.getpid()}\n")

    def label(doc):
        if "FAIL" in doc.text and (folder / "fail").exists():
            raise RuntimeError("told to fail")
        if "DIE" in doc.text and (folder / "die").exists():
            (folder / "die").unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        if "WAIT" in doc.text:
            time.sleep(600)
        frames = []
        for sentence in doc.sents:
            for verb in sentence[1:-2]:
                if verb.text == "sold":
                    arguments = [
                        ArgumentData("ARG0", sentence.start, verb.i, verb.i - 1),
                        ArgumentData("ARG1", verb.i + 1, sentence.end - 1, sentence.end - 2),
                    ]
                    frames.append(FrameData(verb.i, "sell.01", arguments))
                    break
        write_frames(doc, frames)
        return doc

    return label
