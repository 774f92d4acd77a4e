"""Does the rate change with a property of the objects?"""
