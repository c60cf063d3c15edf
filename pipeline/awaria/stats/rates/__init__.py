"""The terms of the model of failure rates, each fitted on arrays."""
