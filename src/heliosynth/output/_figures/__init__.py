"""One module of figures a stage; each function returns a Figure and writes nothing."""
