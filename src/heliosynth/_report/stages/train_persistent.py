"""The report's words on the training of the daily model."""

from heliosynth.generators import persistent_training_in_words
from heliosynth.output import StageTables

TITLE = "Training of the daily model"
CAPTIONS = {"persistent_model.json": "The trained model. To ship it, copy it to resources/."}


def findings(tables: StageTables) -> list[str]:
    return [persistent_training_in_words(tables.facts)]
