"""`term_labeler`, which gives each term a class."""
