"""A program may add our components without importing us, since spaCy finds them by entry point.

PyInstaller runs one hook for a module, and `spacy` itself already has one.
"""

hiddenimports = ["spacy_srl_ner"]
