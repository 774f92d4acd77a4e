"""What share of the objects emit? The paper's own question. Start at estimate.py."""
