"""From text, tables, Python functions and SciPy's objects to a `Distribution`."""
