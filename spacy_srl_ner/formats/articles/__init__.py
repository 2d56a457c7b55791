"""Articles and pages: a text in passages, with any entities marked by character offsets."""
