"""The cross-validation of the graph CRFs, and what their dictionary gives the role model."""
