"""A Bayesian posterior by rejection from the prior."""
