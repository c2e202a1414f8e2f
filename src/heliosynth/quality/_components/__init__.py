"""The tests of global, beam and diffuse radiation, and the faults that their failures show."""
