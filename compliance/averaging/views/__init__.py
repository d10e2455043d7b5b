"""The pages of an average."""
