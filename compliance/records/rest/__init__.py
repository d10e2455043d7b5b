"""What all of the REST API shares: its protocol, errors, filters and OpenAPI document."""
