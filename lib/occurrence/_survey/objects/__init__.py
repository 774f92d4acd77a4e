"""From numbers to objects: verdicts, repeats and distances."""
