"""Entity dictionaries mined from the lists in Wikipedia's articles (Watanabe 2010, ch. 6)."""
