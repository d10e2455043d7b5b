"""The pages of continuous vents that are designed for their job."""
