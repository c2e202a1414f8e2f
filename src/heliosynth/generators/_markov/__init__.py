"""Libraries of Markov transition matrices. Macagnan (1989), section 5.3; Adaro and others."""
