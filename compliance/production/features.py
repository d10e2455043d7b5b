from compliance.records.regulations import Feature


class MassesCharged(Feature):
    """Recipes and batches give the HAP and the material that are charged. Without this, both are empty."""


class BatchesShared(Feature):
    """A recipe's batches a year are given for all its vessels together, and each vessel takes a share."""
