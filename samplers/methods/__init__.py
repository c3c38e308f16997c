"""One module for each way of drawing."""
