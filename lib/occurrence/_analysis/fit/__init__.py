"""What is the rate if nobody knows the luminosity function?"""
