"""Our own output as a corpus, once a person has gone over it in another tool."""
