"""From a table as someone saved it to plain arrays. Units are settled here, once."""
