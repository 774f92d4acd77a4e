"""What every room uses: errors and warnings, arguments, and the wording of options and units."""
