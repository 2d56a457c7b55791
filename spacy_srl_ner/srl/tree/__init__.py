"""`tree_srl`: labelers that choose among the nodes of phrase trees."""
