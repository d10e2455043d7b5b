"""The annual emissions inventory: the ledger's year, arranged as agencies ask for it."""
