"""The report's words on the training of the hourly model."""

from heliosynth.generators import hourly_training_in_words
from heliosynth.output import StageTables

TITLE = "Training of the hourly model"
CAPTIONS = {"hourly_model.json": "The hourly model. To ship it, copy it to resources/."}


def findings(tables: StageTables) -> list[str]:
    return [hourly_training_in_words(tables.facts)]
