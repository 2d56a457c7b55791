"""`term_boundary`, which finds where terms lie."""
