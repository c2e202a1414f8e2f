"""The accuracy study: the generators and the kinds of input, judged on measured records."""
