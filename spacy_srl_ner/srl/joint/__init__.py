"""The joint model of senses and roles over dependency trees (Watanabe 2010)."""
