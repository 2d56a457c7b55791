import csv
import json

from typer.testing import CliRunner

from spacy_srl_ner.cli import app


def test_another_components_clusters_name_the_sides(nlp):
    doc = nlp("Novak sold the mill. Laura Novak met Bo and Cy. She thanked them.")
    doc.spans["coref_clusters_1"] = [doc[0:1], doc[5:7], doc[12:13]]
    doc.spans["coref_clusters_2"] = [doc[8:11], doc[14:15]]
    assert {s.agent_name for s in doc._.statements} == {"Laura Novak"}
    assert [s.patient_name for s in doc._.statements] == [None, "Bo", "Cy", None]
    assert doc[12:]._.statements[0].agent_name == "Laura Novak"


def test_a_records_speaker_names_its_own_i(tmp_path):
    text = "I signed the bill. “I hate the bill,” he said."
    (file := tmp_path / "a.jsonl").write_text(json.dumps({"by": "Ann Roy", "text": text}))

    def run(field):
        arguments = "annotate", str(file), "--pipe", "srl", "-f", "statements", "--speaker", field
        return CliRunner().invoke(app, arguments)

    names = {r["sense"]: r["agent_name"] for r in csv.DictReader(run("by").stdout.splitlines())}
    assert (names["sign.01"], names["hate.01"]) == ("Ann Roy", "")
    refused = run("author")
    assert "no field 'author'. It has by" in refused.output + str(refused.exception)
