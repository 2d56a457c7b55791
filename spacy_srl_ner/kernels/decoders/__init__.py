"""Searches and marginals over chains, trees, spans and graphs."""
