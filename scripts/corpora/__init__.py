"""Where each corpus comes from, and how our copy of it is made."""
