"""Every departure from a permit's conditions or a rule, with its cause and its report."""
