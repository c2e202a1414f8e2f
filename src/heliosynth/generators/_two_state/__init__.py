"""Good and bad days as a Markov chain, with their sun and weather. Carvalho and Maciel."""
