"""A function pasted from R, Python or MATLAB, as the tree of one formula. None of it is run."""
