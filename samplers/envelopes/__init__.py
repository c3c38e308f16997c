"""Does c·g lie over f? The smallest c, its proof, and what goes wrong when it does not."""
