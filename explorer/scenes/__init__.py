"""One scene for each way of drawing."""
