"""From a survey to a result, with a folder for each question."""
