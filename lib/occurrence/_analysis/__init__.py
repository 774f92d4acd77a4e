"""From a survey to a result, with a module for each question."""
