"""The table of roles that statements use, and their scores on CaRB and BioNLP."""
