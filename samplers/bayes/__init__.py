"""From a prior, a model for one observation and some data, to the posterior as a distribution."""
