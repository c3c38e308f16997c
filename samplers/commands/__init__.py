"""The `samplers` command."""
