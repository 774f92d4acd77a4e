"""The paper's data: its observations, errata, priors and fitted population."""
