"""What share of the objects emit? The paper's own question.

Start at `estimate`, which takes a survey through `posteriors` to its `numbers`. Their `words`,
`tables`, `macros` and `figure` make up the result, `rates`. The other modules show several
estimates side by side (`by_prior`), or one part of an estimate (`objects`, `luminosity_function`).
"""
