"""Batch process vents under subpart JJJ, §§63.1321 to 63.1327."""
