"""From cells to columns: their roles, their units and their numbers.

=====================  ==============================================================
Step                   Modules
=====================  ==============================================================
Reading what is typed  `cells`, `numbers`, `commas`, `shorthand`; `units`, `fading`
Arranging the rows     `join`, `continuation`, `query`
Giving columns roles   `role_names`, `choices`, `guessing`, `assignment`
Reading a role         `rows`, which calls `signals`, `conversion` and `distances`
Reading other columns  `flags`, `properties`
=====================  ==============================================================
"""
