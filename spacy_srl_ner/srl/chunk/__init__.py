"""`chunk_srl`: labelers that tag words or chunks, knowing only chunks and clauses."""
