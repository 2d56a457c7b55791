"""Results as rows and as JSON, and their writers."""
