"""Each part has `measure(plant, scratch)`, which runs inside the plant's organization and yields figures."""
