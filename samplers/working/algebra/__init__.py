"""The derivations, in SymPy. This package is imported only by the helper process."""
