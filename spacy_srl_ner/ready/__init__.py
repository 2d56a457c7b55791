"""The components that come with weights."""
