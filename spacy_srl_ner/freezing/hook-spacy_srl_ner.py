"""What PyInstaller cannot learn from the package's import statements."""

from PyInstaller.utils.hooks import (
    collect_data_files,
    collect_entry_point,
    collect_submodules,
    copy_metadata,
)

datas, _weight_modules = collect_entry_point("spacy_srl_ner_weights")
datas += copy_metadata("spacy-srl-ner")  # holds the entry points
for _package in {"spacy_srl_ner", *(name.partition(".")[0] for name in _weight_modules)}:
    datas += collect_data_files(_package, excludes=["**/__pycache__"])

hiddenimports = [*collect_submodules("spacy_srl_ner.factories"), *_weight_modules]

# Compiled kernels are kept under a digest of their sources. Without those, every start compiles.
module_collection_mode = {"spacy_srl_ner.kernels": "pyz+py"}
