"""What the report says and draws of each stage, in a module that has the stage's name.

A module defines:

- ``TITLE``, the stage's heading.
- ``CAPTIONS``, for each table by its name and for each other file by its whole name. A key may be
  a pattern with ``*``. A caption is text, or a function of the stage's tables and that name.
- A function under ``@draws`` for each figure of the stage's plotting rule.
- Optionally ``findings(tables)`` and ``notes(tables)``, which return lists of sentences, and
  ``worded_facts(tables)``, which returns sentences to store among the facts of ``stage.json``.
  They are called only if the stage is done, unless the module sets ``WORDS_ANY_OUTCOME``.
"""
