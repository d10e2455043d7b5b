"""§63.1332: emissions averaging."""
