"""From cells to columns: their roles, their units and their numbers.

=====================  ==============================================================
Step                   Modules
=====================  ==============================================================
Reading what is typed  `blanks`, `numbers`, `commas`, `shorthand`
Arranging the rows     `join`, `continuation`, `query`, `operands`, `spectral_order`
Giving columns roles   `role_names`, `choices`, `companions`, `guessing`, `assignment`
Reading a role         `rows`, and then `conversion`, `distances` and `signals`
Reading other columns  `flags`, `properties`
=====================  ==============================================================
"""
