"""`term_fst`, whose rules correct the entities."""
