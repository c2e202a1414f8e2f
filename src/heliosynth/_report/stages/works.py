"""The report's words on the stations behind the five works' tables and figures."""

TITLE = "The five works, item by item"
CAPTIONS = {"stations": "The stations that each work was given, and why any of them was refused."}
